package option

// A Need says that an option of a code applies only while another has one of some values.
type Need struct {
	Option, Of Name
	Values     []string
}

// Needs lets the codec refuse an option that it would ignore, and lets a
// comparison give each option to the codes that take it.
var Needs = []Need{
	{"beta", "construction", []string{"pw", "hpw", "epw", "ipw"}},
	{"epw_constants", "construction", []string{"epw"}},
	{"n_max", "construction", []string{"ipw"}},
	{"phi", "construction", []string{"ga"}},
	{"design_ebn0", "construction", []string{"ga", "bhattacharyya"}},
	{"design_esn0", "construction", []string{"ga", "bhattacharyya"}},
	{"design_erasure", "construction", []string{"bhattacharyya"}},
	{"design_distance", "construction", []string{"ebch"}},
	{"permutation", "rate_matching", []string{"shorten-permuted"}},
	{"puncture_draws", "rate_matching", []string{"puncture-random"}},
	{"puncture_seed", "rate_matching", []string{"puncture-random"}},
}
