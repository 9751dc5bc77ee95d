package wholefile

import (
	"errors"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/windows"
)

// tryLock opens a file that nobody else may open, and that Windows removes when it is closed, also by a kill.
func tryLock(path string) (unlock func(), err error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	const noSharing, flags = 0, windows.FILE_ATTRIBUTE_HIDDEN | windows.FILE_FLAG_DELETE_ON_CLOSE
	var handle windows.Handle
	// Access is also denied for a moment while the last holder's file is being deleted.
	err = patiently(func() (err error) {
		handle, err = windows.CreateFile(name, windows.GENERIC_WRITE|windows.DELETE, noSharing, nil, windows.OPEN_ALWAYS, flags, 0)
		return err
	}, windows.ERROR_ACCESS_DENIED)
	switch {
	case errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_DELETE_PENDING):
		return nil, errBusy
	case err != nil:
		return nil, err
	}
	return func() { _ = windows.CloseHandle(handle) }, nil
}

// replace waits for any reader, such as a plot or a virus scanner, since an open file cannot be replaced.
func replace(temporary, target string) error {
	return patiently(func() error { return os.Rename(temporary, target) }, windows.ERROR_SHARING_VIOLATION, windows.ERROR_ACCESS_DENIED)
}

// patiently tries again for a while, as long as the error is one that may pass.
func patiently(try func() error, passing ...error) error {
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		err := try()
		mayPass := slices.ContainsFunc(passing, func(kind error) bool { return errors.Is(err, kind) })
		if !mayPass || time.Since(start) > patience {
			return err
		}
	}
}

// duplicate is never needed, since no path on Windows names a descriptor.
func duplicate(_ int, name string) (*os.File, error) {
	return nil, cannotWrite(name, errors.ErrUnsupported)
}
