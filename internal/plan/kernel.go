package plan

// A Kernel is an executor of jobs. The public simd.Kernel has the same underlying
// type, so packages of this module convert between the two and users see no jobs.
type Kernel struct {
	name  string
	lanes int
	run   func(*Job)
	entry uintptr
}

// NewKernel returns the kernel with these answers.
func NewKernel(name string, lanes int, run func(*Job), entry uintptr) Kernel {
	return Kernel{name, lanes, run, entry}
}

// Name returns the name by which users choose the kernel.
func (k Kernel) Name() string { return k.name }

// Lanes returns how many 16-bit values fill a register. It is 0 for the Go executor.
func (k Kernel) Lanes() int { return k.lanes }

// Run does a job from Go.
func (k Kernel) Run(job *Job) { k.run(job) }

// Entry returns the address of a C function, void(Job *), that does a job with
// no help from the Go runtime. It is 0 for the Go executor.
func (k Kernel) Entry() uintptr { return k.entry }
