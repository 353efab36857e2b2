package explore

// Menu is what the playground offers to choose from.
type Menu struct {
	Functions []Choice `json:"functions"`
	Methods   []Choice `json:"methods"`
	Searches  []Choice `json:"searches"`
	// DefaultMethods race where the settings name none.
	DefaultMethods string `json:"defaultMethods"`
}

// Choice is an entry of a menu: the value of one setting, or several settings.
type Choice struct {
	Name     string   `json:"name"`
	Key      string   `json:"key"`
	Settings Settings `json:"settings,omitempty"`
}

// NewMenu returns the menu. The playground opens with its first function.
func NewMenu() *Menu {
	function := func(name, f, start, view string) Choice {
		return Choice{Name: name, Settings: Settings{"f": f, "start": start, "view": view}}
	}
	zigzag := function("Zigzag", "(x^2 + γ*y^2)/2", "10,1", "-4,12,-6,6")
	zigzag.Settings[LetPrefix+"γ"] = "10"
	menu := &Menu{DefaultMethods: defaultMethods, Functions: []Choice{
		function("Rosenbrock", "100*(y - x^2)^2 + (1 - x)^2", "-1.2,1", "-2,2,-1,2"),
		zigzag,
		function("Problem (a)", "3 + (x - 1.5*y)^2 + (y - 2)^2", "0.5,0.5", "-2,6,-1.5,4.5"),
		function("Problem (b)", "3*sin(0.5 + 0.25*x*y)*cos(x)", "0.5,0.5", "-2,8,-4,3.5"),
		function("Problem (d)", "(11 - x - y)^2 + (1 + x + 10*y - x*y)^2", "10,2", "2,18,-5,7"),
		function("R² example", "exp(x + 3*y - 0.1) + exp(x - 3*y - 0.1) + exp(-x - 0.1)", "-1,1", "-2.5,1.5,-1.5,1.5"),
		function("Quartic saddle", "x^2/2 - y^2/2 + y^4/4", "1,0.1", "-2.4,2.4,-1.8,1.8"),
		function("Himmelblau: four minima", "(x^2 + y - 11)^2 + (x + y^2 - 7)^2", "-1,1", "-6.4,6.4,-4.8,4.8"),
		function("Beale: flat valleys", "(1.5 - x + x*y)^2 + (2.25 - x + x*y^2)^2 + (2.625 - x + x*y^3)^2", "1,1.5", "-3,5,-3,3"),
		function("Barrier of a triangle", "3*x + y - log(x) - log(y) - log(1 - x - y)", "0.8,0.1", "-0.3,1.3,-0.1,1.1"),
		function("Saddle: no minimum", "x^2 - y^2/4", "1,0.01", "-2,2,-1.5,1.5"),
	}}
	for _, m := range methods {
		menu.Methods = append(menu.Methods, Choice{Name: m.name(), Key: m.key})
	}
	for _, s := range searches {
		menu.Searches = append(menu.Searches, Choice{Name: s.name, Key: s.key})
	}
	return menu
}
