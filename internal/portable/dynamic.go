package portable

import "github.com/polarfec/polarfec/internal/plan"

// A dynamic follows the paths' states through the leaves that dynamic frozen bits
// bear on, as plan.Rule describes. All the tree decoders use it.
type dynamic struct {
	rules        []plan.Rule
	words        int
	states, next []uint16 // path after path
	offsets      []uint16 // of the paths that entered the present leaf
}

func newDynamic(job *plan.Job, block *plan.Block, paths int) dynamic {
	words := block.StateWords()
	all := scratch[uint16](job, job.Settings.Scratch.States, paths*(2*words+1))
	clear(all) // a path that is born while no check is open starts from zeros too
	return dynamic{block.Rules.In(job.Plan), words, all[:paths*words], all[paths*words:][:paths*words], all[2*paths*words:]}
}

// isDynamic reports whether a node of that size has rules.
func isDynamic(node plan.Node, size int) bool { return size <= leafSize && node.Arg() != 0 }

func (d *dynamic) rulesOf(leaf plan.Node) []plan.Rule { return d.rules[leaf.Arg()-1:][:d.words] }

// enter returns a path's offset in a leaf.
func (d *dynamic) enter(leaf plan.Node, path int) uint16 {
	d.offsets[path] = 0
	for i := range d.rulesOf(leaf) {
		d.offsets[path] ^= d.rulesOf(leaf)[i].Offset.Of(d.states[path*d.words+i])
	}
	return d.offsets[path]
}

// leave takes a survivor's word in the plain leaf, and returns its true one.
// Call commit when all have left.
func (d *dynamic) leave(leaf plan.Node, path, origin int, word uint16) uint16 {
	word ^= d.offsets[origin]
	for i := range d.rulesOf(leaf) {
		rule := &d.rulesOf(leaf)[i]
		d.next[path*d.words+i] = rule.Keep.Of(d.states[origin*d.words+i]) ^ rule.Add.Of(word)
	}
	return word
}

func (d *dynamic) commit() { d.states, d.next = d.next, d.states }

// flipSigns negates the LLRs where a word has a one.
func flipSigns(llrs []int16, word uint16) {
	for i, llr := range llrs {
		llrs[i] = saturate(flipIf(llr, word>>i&1))
	}
}
