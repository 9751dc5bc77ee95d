package sim

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/polarfec/polarfec/codec/codefile"
)

// Resume returns a curve for each experiment, with the counts that a results
// file has for it, if the file exists. It is [File.Resume] with no lock on the file.
func Resume(path string, experiments ...Experiment) ([]*Curve, error) {
	saved, err := loadIfAny(path)
	if err != nil {
		return nil, err
	}
	return (&File{Curves: saved, path: path}).Resume(experiments...)
}

// Resume returns a curve for each experiment, with the counts that the file has for
// it, and makes these the file's curves. Experiments may have been added since, and
// may have more points, other limits or another label. Any other difference is an
// error, because saving the curves would lose results. Outdated curves stay in the
// file as they are, and their experiments are counted anew.
func (f *File) Resume(experiments ...Experiment) ([]*Curve, error) {
	return f.take(experiments, false)
}

// Append is Resume, but keeps the file's other curves. New ones come after them.
func (f *File) Append(experiments ...Experiment) ([]*Curve, error) {
	return f.take(experiments, true)
}

// Renew adds a new curve for each outdated one that was cut short, unless the
// file has that already. Running the curves that are not outdated then finishes the file.
func (f *File) Renew() error {
	for _, old := range f.Curves {
		renews := func(c *Curve) bool { return !c.Outdated() && c.Experiment.departure(&old.Experiment) == "" }
		if old.Done() || !old.Outdated() || slices.ContainsFunc(f.Curves, renews) {
			continue
		}
		c, err := NewCurve(old.Experiment)
		if err != nil {
			return err
		}
		f.Curves = append(f.Curves, c)
	}
	return CheckSize(f.Curves...)
}

func (f *File) take(experiments []Experiment, keepOthers bool) ([]*Curve, error) {
	if err := checkCount(experiments); err != nil {
		return nil, err
	}
	curves := make([]*Curve, len(experiments))
	for i, e := range experiments {
		var err error
		if curves[i], err = NewCurve(e); err != nil {
			return nil, err
		}
	}
	all, fresh := slices.Clone(f.Curves), slices.Clone(curves)
	for i, old := range all {
		if old.Outdated() {
			continue
		}
		at, difference, err := f.successor(old, fresh, keepOthers)
		switch {
		case err != nil:
			return nil, err
		case at >= 0:
			fresh[at].goOnFrom(old)
			all[i] = fresh[at]
			fresh = slices.Delete(fresh, at, at+1)
		case !keepOthers:
			return nil, fmt.Errorf("%s holds another experiment, %q: %s; keep both with the option append, or choose another file",
				f.path, old.Name(), difference)
		}
	}
	if keepOthers {
		all = append(all, fresh...)
	} else { // the run's curves are in the run's order
		all = append(slices.DeleteFunc(all, func(c *Curve) bool { return !c.Outdated() }), curves...)
	}
	if !isCSV(f.path) {
		if err := CheckSize(all...); err != nil {
			return nil, err
		}
	}
	f.Curves = all
	return curves, nil
}

// successor returns the place of the new curve that continues a saved one, or else -1 and why the first does not.
// Two designs may give the same positions: byName keeps them apart, so that a sweep of designs has a curve for each.
func (f *File) successor(old *Curve, fresh []*Curve, byName bool) (at int, difference string, err error) {
	difference = "this run leaves it out"
	for i, c := range fresh {
		why := c.Experiment.departure(&old.Experiment)
		if why == "" && (!byName || c.Experiment.Code.String() == old.Experiment.Code.String()) {
			if same, err := c.sameChannel(old); err != nil {
				return -1, "", err
			} else if same {
				return i, "", f.checkTrust(old)
			}
			why = "its channel gave other LLRs from the same random numbers"
		}
		if i == 0 {
			difference = why
		}
	}
	return -1, difference, nil
}

// checkTrust refuses the counts of an own channel that cannot be known again, since it may have been edited.
func (f *File) checkTrust(old *Curve) error {
	hasCounts := slices.ContainsFunc(old.Points, func(p *Point) bool { return p.Frames > 0 })
	if !old.Experiment.own() || old.probe != nil || !hasCounts || f.TrustChannel {
		return nil
	}
	return fmt.Errorf("%s has counts of a channel that does not repeat itself, so nothing shows that this is the same one: "+
		"draw only from the generator that it is given, or choose another file, or set the option trust_channel", f.path)
}

// goOnFrom takes over the counts of a saved curve, which stays as it is.
func (c *Curve) goOnFrom(old *Curve) {
	c.Points, c.counter = nil, old.counter
	for _, p := range old.Points {
		if p.Frames > 0 {
			c.Points = append(c.Points, new(*p))
		}
	}
	c.advance()
}

// departure says why the experiment does not continue an old one, or is empty if it does.
func (e *Experiment) departure(old *Experiment) string {
	if old.Imported != nil {
		return "its counts were imported"
	}
	if !codefile.Equal(e.Code, old.Code) {
		return "its code differs"
	}
	now, then := e.identity(), old.identity()
	keys := slices.Concat(slices.Sorted(maps.Keys(now)), slices.Sorted(maps.Keys(then)))
	for _, key := range keys {
		if !bytes.Equal(now[key], then[key]) {
			return fmt.Sprintf("its %s differs", key)
		}
	}
	if e.Axis() != old.Axis() {
		return fmt.Sprintf("its points are given by %s", old.Axis())
	}
	values := e.values()
	for _, value := range old.values() {
		if !slices.Contains(values, value) {
			return fmt.Sprintf("this run leaves out its point at %s %v (to add points, list the old ones too)", old.Axis(), value)
		}
	}
	return ""
}

// identity returns those settings that a resumed run may not change.
func (e *Experiment) identity() map[string]json.RawMessage {
	settings := e.settings()
	for _, free := range []string{"label", "ebn0", "esn0", "probability", "points", "min_fer", "min_ber", "max_errors", "max_frames", "max_seconds"} {
		delete(settings, free)
	}
	return settings
}
