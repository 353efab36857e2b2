package chart

import "testing"

func looksOf(names ...string) []look {
	var p Panel
	for _, name := range names {
		p.Layers = append(p.Layers, Layer{Kind: Line, Name: name, X: []float64{0, 1}, Y: []float64{0, 1}})
	}
	var looks []look
	for _, l := range Resolve(Chart{Frames: []Frame{{Panels: []Panel{p}}}}).Frames[0].Legend {
		looks = append(looks, look{l.Color, l.Dash})
	}
	return looks
}

func TestAMethodKeepsItsColorInAnyCompany(t *testing.T) {
	for _, names := range [][]string{
		{"BFGS"},
		{"a curve", "Newton", "BFGS (strong Wolfe c₂=0.1)"},
		{"L-BFGS, m = 3 (exact)", "Gradient descent", "BFGS #2"},
	} {
		if got := looksOf(names...)[len(names)-1]; got != (look{Blue, Solid}) {
			t.Errorf("among %q, BFGS looks like %v", names, got)
		}
	}
	if c := MethodColor("Newton's bound"); c != "" {
		t.Errorf("a name that only starts like a method has the colour %s", c)
	}
}

func TestNoTwoNamesLookAlike(t *testing.T) {
	all := []string{"a", "b", "BFGS (exact)", "BFGS (Wolfe)", "BFGS (Goldstein)", "Newton (exact)"}
	for name := range methodColors {
		all = append(all, name)
	}
	for _, names := range [][]string{all[:6], all[:12], all} {
		seen := map[look]string{}
		for i, l := range looksOf(names...) {
			if other, ok := seen[l]; ok {
				t.Errorf("%s and %s both look like %v", other, names[i], l)
			}
			seen[l] = names[i]
		}
	}
}
