package portable

import (
	"slices"
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
)

// A search is a tree decoder that has one segment's LLRs.
type search struct {
	arithmetic plan.Arithmetic
	fixed      fixedSearch
	float      floatSearch
}

// run decodes and returns how many paths there are, now ranked best first.
func (s *search) run(block *plan.Block, listSize int) int {
	if s.arithmetic == plan.Fixed {
		return s.fixed.run(block, listSize)
	}
	return s.float.run(block, listSize)
}

func (s *search) codeword(rank int, x []uint64) {
	if s.arithmetic == plan.Fixed {
		s.fixed.codeword(rank, x)
	} else {
		s.float.codeword(rank, x)
	}
}

func (s *search) fit(x []uint64) fit {
	if s.arithmetic == plan.Fixed {
		return s.fixed.fit(x)
	}
	return s.float.fit(x)
}

func (s *search) load(job *plan.Job, llrs llrSlice) {
	if s.arithmetic = job.Settings.Arithmetic; s.arithmetic == plan.Fixed {
		s.fixed.load(job, llrs)
	} else {
		s.float.load(job, llrs)
	}
}

// decode decodes one frame. It returns the index of a NaN, or -1.
func (e *executor) decode(frame int) int {
	p := e.plan
	first := frame * int(p.Size.N)
	if bad := e.llrs(first, int(p.Size.N)).findNaN(); bad >= 0 {
		return bad
	}
	var s search
	var v verdict
	for segment := range int(p.NumSegments) {
		block := &p.Segments[segment]
		s.load(e.job, e.llrs(first+segment*int(p.Sent), int(p.Sent)))
		if e.job.Task == plan.TaskList {
			e.writeList(&s, block)
			return -1
		}
		syndrome := e.choose(&s, block)
		e.judge(&v, s.fit(e.codeword), syndrome)
	}
	e.write(frame, v)
	return -1
}

// choose leaves the best path that passes the CRC, or else the best path, in
// e.codeword and e.message. It returns that path's syndrome.
func (e *executor) choose(s *search, block *plan.Block) uint32 {
	settings := &e.job.Settings
	full, size := int(settings.ListSize), int(settings.ListSize)
	if settings.Adaptive {
		size = 1
	}
	tries := settings.CRCPaths
	if tries == 0 {
		tries = e.plan.CRCPaths
	}
	for {
		paths := s.run(block, size)
		if tries > 0 {
			paths = min(paths, int(tries))
		}
		for rank := range paths {
			if syndrome := e.extract(s, block, rank); e.accepts(syndrome) {
				return syndrome
			}
		}
		switch size {
		case full:
			return e.extract(s, block, 0)
		case 1:
			size = min(full, 8)
		default:
			size = full
		}
	}
}

func (e *executor) writeList(s *search, block *plan.Block) {
	paths := s.run(block, int(e.job.Settings.ListSize))
	if s.arithmetic == plan.Fixed && paths > 1 {
		s.fixed.rankByFit(e.codeword)
	}
	for rank := range paths {
		var v verdict
		syndrome := e.extract(s, block, rank)
		e.judge(&v, s.fit(e.codeword), syndrome)
		e.write(rank, v)
	}
	e.job.Paths = uint32(paths)
}

// extract puts a path in e.codeword and e.message, and returns its syndrome.
func (e *executor) extract(s *search, block *plan.Block, rank int) uint32 {
	p, u := e.plan, e.spare[:len(e.codeword)]
	s.codeword(rank, e.codeword)
	copy(u, e.codeword)
	if p.Systematic == 0 {
		plan.Transform(u)
	}
	for _, m := range block.Moves.In(p) {
		move(&e.message[m.MessageWord], m.MessageMask, u[m.CodeWord], m.CodeMask)
	}
	return reflect(p, crc(p, block, e.message)^uint32(e.message[p.CRCWord()]))
}

func (e *executor) accepts(syndrome uint32) bool {
	switch {
	case syndrome>>e.plan.MaskWidth != 0:
		return false
	case e.job.MaskCount > 0:
		return slices.Contains(unsafe.Slice(e.job.Masks, e.job.MaskCount), uint16(syndrome))
	}
	return e.job.AnyMask || syndrome == e.plan.Mask
}

// write hands over e.message and its verdict as the index-th output.
func (e *executor) write(index int, v verdict) {
	p := e.plan
	writeBits(e.frameOf(e.job.Output, index, p.Size.K), e.message, int(p.Size.K), e.job.Settings.Packed)
	if e.job.Results != nil {
		unsafe.Slice(e.job.Results, index+1)[index] = v.result()
	}
}
