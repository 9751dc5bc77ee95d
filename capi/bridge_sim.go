//go:build cgo && bridge

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/polarfec/polarfec/sim"
)

var simulationOperations = map[string]operation{
	// A run is opened, driven by start and wait or else by exchange, saved and closed.
	"open_run": taking(openRun),
	"start_run": taking(func(a struct {
		Run     runID
		Threads int
	}) (any, error) {
		a.Run.start(a.Threads)
		return nil, nil
	}),
	"wait_for_run": taking(func(a struct{ Run runID }) (runStatus, error) { return a.Run.wait() }),
	"exchange_chunks": taking(func(a struct {
		Run      runID
		Outcomes []sim.Outcome
		Wanted   int
	}) (runStatus, error) {
		return a.Run.exchange(a.Outcomes, a.Wanted)
	}),
	"save_run":   taking(func(a struct{ Run runID }) (any, error) { return nil, a.Run.save() }),
	"close_run":  taking(func(a struct{ Run runID }) (object, error) { return a.Run.close(), nil }),
	"run_chunks": taking(runChunks),

	"curve_from_counts": taking(func(m sim.Measurement) (object, error) {
		curve, err := sim.FromCounts(m)
		if err != nil {
			return nil, err
		}
		return describeCurve(curve), nil
	}),
	"load_curves": taking(func(a struct{ Path filePath }) ([]object, error) {
		curves, err := sim.Load(string(a.Path))
		described := make([]object, len(curves))
		for i, curve := range curves {
			described[i] = describeCurve(curve)
		}
		return described, err
	}),
	"save_curves": taking(func(a struct {
		Path   filePath
		Curves []*sim.Curve
	}) (any, error) {
		return nil, sim.Save(string(a.Path), a.Curves...)
	}),
	"limit": taking(func(a struct {
		Experiment sim.Experiment
		Values     []float64
	}) (floats, error) {
		for i, value := range a.Values {
			a.Values[i] = a.Experiment.Limit(value)
		}
		return a.Values, nil
	}),
}

func describeCurve(curve *sim.Curve) object {
	return object{"saved": curve, "label": curve.Name(), "axis": curve.Experiment.Axis(), "shortfall": curve.Shortfall()}
}

// longestWait is short because Python cannot see Ctrl-C during a call.
const longestWait = 25 * time.Millisecond

// A simulation is a curve that is being worked on for one Python thread.
type simulation struct {
	id       int64
	curve    *sim.Curve
	file     *sim.File // nil for none
	autosave func() error
	status   atomic.Pointer[runStatus]

	// Set if the work is done here and not by an executor.
	cancel context.CancelFunc
	ended  chan struct{}
	err    error // to be read after ended
}

// A runStatus is what Python needs to show progress and to go on.
type runStatus struct {
	Done   bool        `json:"done"`
	Point  *sim.Point  `json:"point"`
	Chunks []sim.Chunk `json:"chunks"`
}

var (
	simulations      sync.Map // by id
	lastSimulationID atomic.Int64
)

// A runID is an argument that names an open simulation.
type runID struct{ *simulation }

func (r *runID) UnmarshalJSON(data []byte) error {
	var id int64
	if err := json.Unmarshal(data, &id); err != nil {
		return err
	}
	found, ok := simulations.Load(id)
	if !ok {
		return fmt.Errorf("no run %d is open", id)
	}
	r.simulation = found.(*simulation)
	return nil
}

// A setup is an experiment with what its JSON leaves out.
type setup struct {
	Experiment json.RawMessage
	Kernel     string
	Channel    *pythonChannel // nil unless it is the user's own
}

func (s setup) experiment() (e sim.Experiment, err error) {
	err = json.Unmarshal(s.Experiment, &e)
	if e.Decoder.Kernel = s.Kernel; s.Channel != nil {
		e.OwnChannel = s.Channel
	}
	return e, err
}

func openRun(a struct {
	setup
	Output       filePath
	Append       bool
	TrustChannel bool `json:"trust_channel"`
}) (object, error) {
	experiment, err := a.experiment()
	if err != nil {
		return nil, err
	}
	s := &simulation{id: lastSimulationID.Add(1)}
	if len(a.Output) == 0 {
		s.curve, err = sim.NewCurve(experiment)
	} else {
		err = s.openFile(string(a.Output), experiment, a.Append, a.TrustChannel)
	}
	if err != nil {
		return orQuestion(nil, err)
	}
	s.noteStatus()
	simulations.Store(s.id, s)
	return object{"run": s.id, "curve": s.curve, "axis": s.curve.Experiment.Axis()}, nil
}

func (s *simulation) openFile(path string, experiment sim.Experiment, keepOthers, trustChannel bool) (err error) {
	if s.file, err = sim.Open(path); err != nil {
		return err
	}
	s.file.TrustChannel = trustChannel
	take := s.file.Resume
	if keepOthers {
		take = s.file.Append
	}
	curves, err := take(experiment)
	if err == nil {
		err = s.file.Save() // which finds an unwritable file before any work is done
	}
	if err != nil {
		s.file.Close()
		return err
	}
	s.curve, s.autosave = curves[0], s.file.Autosave()
	return nil
}

func (s *simulation) noteStatus() {
	status := runStatus{Done: s.curve.Done()}
	if point := s.curve.Current(); point != nil {
		status.Point = new(*point)
	}
	s.status.Store(&status)
}

func (s *simulation) noteProgress() error {
	s.noteStatus()
	if s.file == nil {
		return nil
	}
	return s.autosave()
}

func (s *simulation) start(threads int) {
	var ctx context.Context
	ctx, s.cancel = context.WithCancel(context.Background())
	s.ended = make(chan struct{})
	go func() {
		defer close(s.ended)
		s.err = s.curve.Run(ctx, threads, func() error {
			runtime.Gosched() // the run fills every core, and Python's calls need one too
			return s.noteProgress()
		})
	}()
}

func (s *simulation) wait() (runStatus, error) {
	select {
	case <-s.ended:
		return runStatus{Done: true}, s.err
	case <-time.After(longestWait):
		return *s.status.Load(), nil
	}
}

// exchange takes outcomes in, and hands out at most the wanted number of chunks.
func (s *simulation) exchange(outcomes []sim.Outcome, wanted int) (runStatus, error) {
	for _, outcome := range outcomes {
		if err := s.curve.Add(outcome); err != nil {
			return runStatus{}, err
		}
	}
	err := s.noteProgress()
	status := *s.status.Load()
	for range wanted {
		chunk, ok := s.curve.Next()
		if !ok {
			break
		}
		status.Chunks = append(status.Chunks, chunk)
	}
	return status, err
}

func (s *simulation) stop() {
	if s.cancel != nil {
		s.cancel()
		<-s.ended
	}
}

// save is apart from close so that Python gets the counts even if they cannot be saved.
func (s *simulation) save() error {
	if s.stop(); s.file == nil {
		return nil
	}
	return s.file.Save()
}

func (s *simulation) close() object {
	simulations.Delete(s.id)
	if s.stop(); s.file != nil {
		s.file.Close()
	}
	return describeCurve(s.curve)
}

// idleWorkers spares an executor's tasks from building the same code again.
var idleWorkers sync.Pool

type idleWorker struct {
	*sim.Worker
	setup
}

func runChunks(a struct {
	setup
	Chunks []sim.Chunk
}) (object, error) {
	worker, _ := idleWorkers.Get().(*idleWorker)
	if worker == nil || !bytes.Equal(worker.Experiment, a.Experiment) || worker.Kernel != a.Kernel {
		experiment, err := a.experiment()
		if err != nil {
			return nil, err
		}
		fresh, err := sim.NewWorker(experiment)
		if err != nil {
			return nil, err
		}
		worker = &idleWorker{fresh, a.setup}
	}
	defer idleWorkers.Put(worker)
	if worker.Channel != nil && a.Channel != nil {
		*worker.Channel = *a.Channel
	}
	outcomes := make([]sim.Outcome, len(a.Chunks))
	for i, chunk := range a.Chunks {
		var err error
		if outcomes[i], err = worker.Run(chunk); err != nil {
			return orQuestion(nil, err)
		}
	}
	return object{"outcomes": outcomes}, nil
}
