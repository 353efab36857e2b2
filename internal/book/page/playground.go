package page

import (
	"html/template"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting"
)

// A plainView is a page with one piece of content.
type plainView struct {
	Frame   frame
	Content template.HTML
}

func (b *Book) playgroundView() (plainView, error) {
	figure, err := plotting.Playground().HTML()
	return plainView{b.frame("Playground · optlab", "Race optimization methods on your own function, in the browser."), template.HTML(figure)}, err
}

// openingFigure returns the figure that the index opens with.
func openingFigure() (template.HTML, error) {
	figure, err := plotting.Explore("100*(y - x^2)^2 + (1 - x)^2", []float64{-1.2, 1}, opt.GradientDescent{}, opt.Newton{}, opt.BFGS{}).
		Window(-2.2, 2.2, -0.6, 1.6).
		Note("Three methods look for the bottom of Rosenbrock's valley, at (1, 1). The course explains why they go the ways they do.").HTML()
	return template.HTML(figure), err
}
