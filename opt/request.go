package opt

import "github.com/optlab/optlab/opt/internal/request"

func init() {
	request.Read = func(options any) (request.Request, error) {
		s, err := newSettings(options.([]Option))
		r := request.Request{Context: s.ctx, GradTol: s.gradTol, DecrementTol: s.decrementTol, Start: s.cg.start}
		if s.cg.hasResidualTol {
			r.ForSystems = append(r.ForSystems, "opt.ResidualTol")
		}
		if s.cg.precondition != nil {
			r.ForSystems = append(r.ForSystems, "opt.Precondition")
		}
		if s.noise != unset {
			r.ForJudge = append(r.ForJudge, "opt.Noise")
		}
		if s.scales != nil {
			r.ForJudge = append(r.ForJudge, "opt.Scales")
		}
		return r, err
	}
}
