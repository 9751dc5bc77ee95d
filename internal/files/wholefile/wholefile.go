// Package wholefile reads and writes files that fit in memory: reading has a
// limit, and writing is all or nothing.
package wholefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Read returns the contents of a file of at most limit bytes.
func Read(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tooLarge := fmt.Errorf("%s is larger than the limit of %d MiB", path, limit>>20)
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, limit+1)) // a pipe has no size
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}

// Write replaces a file atomically. It keeps the file's permissions and follows a
// symbolic link, also to a file that does not exist yet. It fails if another has the
// file's [Lock], if the file is read-only, or if it holds results and the data does not.
// A pipe, a device or a name such as /dev/stdout is written in place.
func Write(path string, data []byte) error {
	if err := spareResults(path, data); err != nil {
		return err
	}
	if inPlace(path) {
		file, err := Create(path)
		if err != nil {
			return err
		}
		_, err = file.Write(data)
		return errors.Join(err, file.Close())
	}
	lock, err := Acquire(path)
	if err != nil {
		return err
	}
	defer lock.Release()
	return lock.Write(data)
}

// CheckWritable returns the error that [Write] would most likely give for anything but results, and changes nothing.
func CheckWritable(path string) error {
	if old, err := os.Stat(path); err == nil && old.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", path)
	}
	if inPlace(path) {
		return nil
	}
	if err := spareResults(path, nil); err != nil {
		return err
	}
	lock, err := Acquire(path)
	if err == nil {
		lock.Release()
	}
	return err
}

// Create opens a file to be written from its start. A name such as /dev/stdout
// gives the open file as it is, so that what a shell appends to stays whole.
// It fails if another has the file's [Lock], or if the file holds results.
func Create(path string) (*os.File, error) {
	if err := spareResults(path, nil); err != nil {
		return nil, err
	}
	if target, err := resolve(path); err == nil {
		if descriptor, ok := descriptorAt(target); ok {
			return duplicate(descriptor, path)
		}
	}
	if old, err := os.Stat(path); err == nil && old.Mode().IsRegular() {
		if lock, err := Acquire(path); err == nil {
			defer lock.Release()
		} else if errors.Is(err, errBusy) { // a file can be written where no lock can be made
			return nil, err
		}
	}
	// Write-only, so that a named pipe waits for its reader.
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
}

func inPlace(path string) bool {
	old, err := os.Stat(path)
	return err == nil && !old.Mode().IsRegular() || IsDescriptor(path)
}

// cannotWrite names the file that was asked for, and not one beside it.
func cannotWrite(path string, err error) error {
	if problem, ok := errors.AsType[*fs.PathError](err); ok {
		err = problem.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
