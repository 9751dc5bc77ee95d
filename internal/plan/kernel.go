package plan

// A Kernel is an executor of jobs. The public simd.Kernel has the same underlying
// type, so packages of this module convert between the two and users see no jobs.
type Kernel struct {
	name  string
	run   func(*Job)
	entry uintptr
}

// NewKernel returns the kernel with these three answers.
func NewKernel(name string, run func(*Job), entry uintptr) Kernel { return Kernel{name, run, entry} }

// Name returns the name by which users choose the kernel.
func (k Kernel) Name() string { return k.name }

// Run does a job from Go.
func (k Kernel) Run(job *Job) { k.run(job) }

// Entry returns the address of a C function, void(Job *), that does a job with
// no help from the Go runtime. It is 0 for the Go executor.
func (k Kernel) Entry() uintptr { return k.entry }
