package explore

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
)

// A method is one that the playground offers. In the table its value has no
// constants. Those of a [setup] have the reader's.
type method struct {
	key   string
	value opt.Method
	// search is the line search that it uses, or nil if it has none.
	search linesearch.Search
}

var (
	loose    = linesearch.StrongWolfe{}
	accurate = linesearch.StrongWolfe{C2: 0.1}
)

var methods = []method{
	{"gd", opt.GradientDescent{}, loose},
	{"l1", opt.SteepestDescent{Norm: opt.L1}, loose},
	{"linf", opt.SteepestDescent{Norm: opt.LInf}, loose},
	{"cg", opt.NonlinearCG{}, accurate},
	{"fr", opt.NonlinearCG{Beta: opt.FletcherReeves}, accurate},
	{"newton", opt.Newton{}, linesearch.Backtracking{}},
	{"pure-newton", opt.Newton{Pure: true}, nil},
	{"newton-cg", opt.NewtonCG{}, loose},
	{"trust", opt.TrustRegion{}, nil},
	{"sr1", opt.SR1{}, loose},
	{"dfp", opt.DFP{}, accurate},
	{"bfgs", opt.BFGS{}, loose},
	{"lbfgs", opt.LBFGS{}, loose},
	{"heavy-ball", opt.HeavyBall{}, nil},
	{"nesterov", opt.Nesterov{}, nil},
	{"nesterov-restart", opt.Nesterov{Restart: true}, nil},
	{"nelder-mead", opt.NelderMead{}, nil},
	{"adam", opt.Adam{}, nil},
}

const defaultMethods = "gd,newton,bfgs"

// A search is a line search that the playground offers. Its value is nil for
// each method's own.
type search struct {
	key, name string
	value     linesearch.Search
}

var searches = []search{
	{"", "each method's own", nil},
	{"constant", "constant step", linesearch.Constant{}},
	{"backtracking", "backtracking", linesearch.Backtracking{}},
	{"goldstein", "Goldstein", linesearch.Goldstein{}},
	{"wolfe", "Wolfe", linesearch.Wolfe{}},
	{"strong-wolfe", "strong Wolfe", linesearch.StrongWolfe{}},
	{"exact", "exact", linesearch.Exact{}},
}

// name returns the method's name without its search, which all methods share.
func (m method) name() string { return fmt.Sprint(with(m.value, "Search", nil)) }

func (s Settings) readMethods(set *setup) *Fault {
	at := slices.IndexFunc(searches, func(c search) bool { return c.key == s["search"] })
	if at < 0 {
		return faultf("search", "There is no line search called %.40q. Choose one from the list.", s["search"])
	}
	keys, named := s["methods"]
	if named && keys == "" {
		return faultf("methods", "Choose at least one method.")
	}
	for key := range strings.SplitSeq(cmp.Or(keys, defaultMethods), ",") {
		is := func(m method) bool { return m.key == strings.ToLower(strings.TrimSpace(key)) }
		i := slices.IndexFunc(methods, is)
		if i < 0 {
			return faultf("methods", "There is no method called %.40q. Choose from the list.", key)
		}
		if slices.ContainsFunc(set.methods, is) {
			continue
		}
		m := methods[i]
		var fault *Fault
		if m.search != nil && searches[at].value != nil {
			if m.search, fault = tuned(searches[at].value, s, set); fault != nil {
				return fault
			}
			m.value = with(m.value, "Search", m.search)
		}
		if m.value, fault = tuned(m.value, s, set); fault != nil {
			return fault
		}
		set.methods = append(set.methods, m)
	}
	return nil
}

// Describe returns the settings that give these methods. It fails if no
// settings do, since the browser can run only what settings can say.
func Describe(values []opt.Method) (Settings, error) {
	s, keys := Settings{}, []string{}
	for _, v := range values {
		if v == nil || reflect.TypeOf(v).Kind() != reflect.Struct {
			return nil, fmt.Errorf("give each method as a value, such as opt.BFGS{}, not as %T", v)
		}
		bare := s.noteConstants(with(v, "Search", nil))
		i := slices.IndexFunc(methods, func(m method) bool { return reflect.DeepEqual(m.value, bare) })
		if i < 0 {
			return nil, fmt.Errorf("%v with these fields cannot run in the browser; docs/figures.md lists the methods that can", v)
		}
		if keys = append(keys, methods[i].key); slices.Index(keys, methods[i].key) < len(keys)-1 {
			return nil, fmt.Errorf("%s is given twice", methods[i].name())
		}
		if f := field(v, "Search"); f.IsValid() && !f.IsNil() {
			bare := s.noteConstants(f.Interface())
			j := slices.IndexFunc(searches, func(c search) bool { return reflect.DeepEqual(c.value, bare) })
			if j < 0 {
				return nil, fmt.Errorf("a line search of type %T cannot run in the browser", f.Interface())
			}
			s["search"] = searches[j].key
		}
	}
	s["methods"] = cmp.Or(strings.Join(keys, ","), defaultMethods)
	var set setup
	if fault := s.readMethods(&set); fault != nil {
		return nil, fmt.Errorf("%s", fault.Message)
	}
	for i, v := range values {
		if !reflect.DeepEqual(v, set.methods[i].value) {
			return nil, fmt.Errorf("the methods must share one line search and its constants, but %v differs", v)
		}
	}
	return s, nil
}

// field returns the named field of a struct, or the zero Value if it has none.
func field(v any, name string) reflect.Value {
	if value := reflect.ValueOf(v); value.Kind() == reflect.Struct {
		return value.FieldByName(name)
	}
	return reflect.Value{}
}

// with returns a copy of v with one field set, or cleared if value is nil. It
// returns v itself if there is no such field.
func with[T any](v T, name string, value any) T {
	if !field(v, name).IsValid() {
		return v
	}
	out := reflect.New(reflect.TypeOf(v)).Elem()
	out.Set(reflect.ValueOf(v))
	if f := out.FieldByName(name); value == nil {
		f.SetZero()
	} else {
		f.Set(reflect.ValueOf(value).Convert(f.Type()))
	}
	return out.Interface().(T)
}
