package portable

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
)

// An input is one segment's LLRs, in the job's arithmetic.
type input struct {
	isFixed bool
	llrs    llrSlice
	fixed   fixedInput
	float   floatInput
}

// load puts the LLRs in the workspace's channel. The depth is that of scalingFor.
func (in *input) load(job *plan.Job, llrs llrSlice, coset []uint64, depth int) {
	in.llrs = llrs
	if in.isFixed = job.Settings.Arithmetic == plan.Fixed; in.isFixed {
		in.fixed.load(job, llrs, coset, depth)
	} else {
		in.float.load(job, llrs, coset)
	}
	if job.Settings.Soft {
		ledgerOf(job).nats = in.nats(job)
	}
}

// nats returns the true LLR of a 1 in the channel. Its bounds keep all that follows from it a normal float32.
func (in *input) nats(job *plan.Job) float32 {
	if !in.isFixed {
		return 1
	}
	return float32(max(0x1p-100, min(0x1p100, in.fixed.unit*float64(job.Settings.LLRScale))))
}

func (in *input) fit(x []uint64) fit {
	if in.isFixed {
		return in.fixed.fit(x)
	}
	return in.float.fit(x)
}

func (e *executor) decode() {
	p := e.plan
	if !e.findCoset() {
		return
	}
	if bad := e.llrs(0, int(p.Size.N)).findNaN(); bad >= 0 {
		e.fail(plan.BadLLR, bad)
		return
	}
	var in input
	var v verdict
	for segment := range int(p.NumSegments) {
		block := &p.Segments[segment]
		in.load(e.job, e.llrs(segment*int(p.Sent), int(p.Sent)), e.coset, maxDepth)
		switch e.job.Task {
		case plan.TaskList:
			e.writeList(&in, block)
			return
		case plan.TaskDecisions:
			e.writeDecisions(&in, block)
			return
		}
		syndrome, ranking := e.choose(block)
		for e.rescale(&in, e.codeword) {
			syndrome, ranking = e.choose(block)
		}
		e.judge(&v, in.fit(e.codeword), syndrome)
		if e.job.Settings.Soft {
			e.soften(in.llrs, segment, ranking, e.accepts(syndrome))
		}
	}
	e.write(e.buffers[plan.Output], e.buffers[plan.Results], v)
}

// rescale loads the input again if a codeword refutes its scaling, and reports whether it did.
func (e *executor) rescale(in *input, x []uint64) bool {
	if !in.fixed.isRefuted(e.plan, x) {
		return false
	}
	in.load(e.job, in.llrs, e.coset, in.fixed.depth-1)
	return true
}

func (e *executor) steps() []plan.Step { return e.job.Settings.Steps[:e.job.Settings.NumSteps] }

// search runs a step's algorithm, and returns the paths' numbers, best first.
func (e *executor) search(block *plan.Block, step plan.Step) []uint16 {
	return rankingOf(e.job, Algorithms[step.Single].define(e.job, block, int(step.ListSize)))
}

// choose leaves the best path that passes the CRC, or else the best path, in e.codeword and e.message.
// A listed RNTI goes before any other. It returns that path's syndrome, and the list that it is from.
func (e *executor) choose(block *plan.Block) (syndrome uint32, ranking []uint16) {
	tries := int(cmp.Or(e.job.Settings.CRCPaths, e.plan.CRCPaths, plan.MaxListSize))
	var unlisted int // the rank of the best path that passes with an RNTI that is not listed
	for _, step := range e.steps() {
		ranking, unlisted = e.search(block, step), -1
		for rank, path := range ranking[:min(len(ranking), tries)] {
			switch syndrome := e.extract(block, path); {
			case !e.accepts(syndrome):
			case e.job.MaskCount == 0 || e.expects(syndrome):
				return syndrome, ranking
			case unlisted < 0:
				unlisted = rank
			}
		}
	}
	return e.extract(block, ranking[max(unlisted, 0)]), ranking
}

func (e *executor) writeList(in *input, block *plan.Block) {
	last := e.steps()[len(e.steps())-1]
	ranking := e.search(block, last)
	for e.rescale(in, codewordOf(e.job, int(ranking[0]))) {
		ranking = e.search(block, last)
	}
	if in.isFixed { // far behind the best path, saturation bends the paths' own metrics
		against := scratch[float64](e.job, e.job.Settings.Scratch.Fits, len(ranking))
		for path := range against {
			against[path] = in.fit(codewordOf(e.job, path)).against
		}
		slices.SortStableFunc(ranking, func(a, b uint16) int { return cmp.Compare(against[a], against[b]) })
	}
	messages := plan.Buffer{Data: e.buffers[plan.Output], Stride: uintptr(e.job.Settings.FrameBytes(e.plan.Size.K))}
	results := plan.Buffer{Data: e.buffers[plan.Results], Stride: unsafe.Sizeof(plan.Result{})}
	for rank, path := range ranking {
		var v verdict
		syndrome := e.extract(block, path)
		e.judge(&v, in.fit(e.codeword), syndrome)
		e.write(messages.At(rank), results.At(rank), v)
	}
	e.job.Paths = uint32(len(ranking))
}

// extract puts a path in e.codeword and e.message, and returns its syndrome. It leaves
// the vector from which it took the message in e.spare.
func (e *executor) extract(block *plan.Block, path uint16) uint32 {
	p, u := e.plan, e.spare[:len(e.codeword)]
	copy(e.codeword, codewordOf(e.job, int(path)))
	copy(u, e.codeword)
	if p.Systematic == 0 {
		plan.Transform(u)
		if p.Convolution != 0 {
			plan.Deconvolve(u, p.Convolution, p.Deconvolution, p.Unconvolved.In(p))
		}
	}
	if block.Inverse.Count > 0 {
		inputs := e.spare[len(u):]
		copy(inputs, u)
		p.SumRows(block, u, inputs, block.Inverse)
	}
	for _, m := range block.Moves.In(p) {
		move(&e.message[m.MessageWord], m.MessageMask, u[m.CodeWord], m.CodeMask)
	}
	return reflect(p, crc(p, block, e.message)^uint32(e.message[p.CRCWord()]))
}

// expects reports whether a syndrome is a listed RNTI or, if the job names none, that of the code's own pass.
func (e *executor) expects(syndrome uint32) bool {
	if e.job.MaskCount == 0 {
		return !e.job.AnyMask && syndrome == e.plan.Mask
	}
	return syndrome>>e.plan.MaskWidth == 0 && slices.Contains(unsafe.Slice(e.job.Masks, e.job.MaskCount), uint16(syndrome))
}

// accepts reports whether a syndrome passes the CRC.
func (e *executor) accepts(syndrome uint32) bool {
	return e.expects(syndrome) || e.job.AnyMask && syndrome>>e.plan.MaskWidth == 0
}

// write hands over e.message and its verdict.
func (e *executor) write(message, result unsafe.Pointer, v verdict) {
	k := e.plan.Size.K
	writeBits(e.bitsAt(message, k), e.message, int(k), formatOf(&e.job.Settings))
	if result != nil {
		*(*plan.Result)(result) = v.result()
	}
}
