package textual

import "regexp"

// CellError matches what a spreadsheet in any language shows in place of a value,
// such as #DIV/0!, #¡VALOR!, #N/A or ###, up to the end of its cell. It is no comment.
var CellError = regexp.MustCompile(`(?i)^(?:#(?:[^\s,;#]+[!?]|\pL/\pL|NV)(?:$|[,;"\t\n])|###+[,;\t])`)
