package expr

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
)

// The limits on a formula: its length in bytes, and the depth of its nesting.
const (
	MaxLength = 100_000
	MaxDepth  = 200
)

// parser reads this grammar by recursive descent, straight onto a tape:
//
//	formula = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
//	sum     = product {("+" | "-") product}
//	product = signed {("*" | "/") signed}
//	signed  = ("+" | "-") signed | operand ["^" signed]
//	operand = number | name | "(" formula ")" | function "(" formula {"," formula} ")"
//
// No general parser fits. In go/parser, ^ is an exclusive or that binds like +,
// and ** is a product with a pointer. Expression languages read square brackets
// as indexing and bring strings and reserved words: refusing all that, with a
// column for each refusal, takes more code than these five rules.
type parser struct {
	src   string
	next  token
	depth int
	err   *SyntaxError // the first one; the parser then sees only the end of the formula
	tape  *Tape
	bound map[string]int // in a function's slope, the nodes of x and v
}

var operators = map[rune]Op{
	'+': Add, '-': Subtract, '*': Multiply, '/': Divide,
	'<': Less, '>': Less, '≤': LessEqual, '≥': LessEqual, '≡': Equal, '≠': NotEqual,
}

// Parse reads a formula, and returns its tape and the node of its value.
func Parse(src string) (t *Tape, result int, err *SyntaxError) {
	p := newParser(src)
	result = p.whole()
	return p.tape, result, p.err
}

// ParseModel reads two formulas joined by ~ or =, onto one tape. It also returns
// the text of the left one.
func ParseModel(src string) (t *Tape, left, right int, response string, err *SyntaxError) {
	p := newParser(src)
	left = p.formula()
	switch p.next.kind {
	case '~', '=':
		response = strings.TrimSpace(src[:p.advance().offset])
	case endToken:
		p.fail(token{}, "a model starts with the column to explain and a ~, as in y ~ a*x + b")
	default:
		p.expectEnd(token{})
	}
	right = p.whole()
	return p.tape, left, right, response, p.err
}

// inline adds a function's slope to the tape.
func (t *Tape) inline(src string, bound map[string]int) int {
	p := parser{src: src, tape: t, bound: bound}
	p.advance()
	return p.whole()
}

func newParser(src string) *parser {
	p := &parser{src: src, tape: newTape()}
	if len(src) > MaxLength {
		p.err = newSyntaxError(src[:MaxLength], MaxLength,
			"the formula has %d bytes and the limit is %d; write it as a Go function", len(src), MaxLength)
	}
	p.advance()
	return p
}

func (p *parser) whole() int {
	result := p.formula()
	p.expectEnd(token{})
	return result
}

// advance consumes the next token and returns it.
func (p *parser) advance() token {
	t := p.next
	if p.err == nil {
		p.next, p.err = scan(p.src, t.offset+len(t.text))
	}
	return t
}

// fail notes an error at t, and returns a node to stand in for what is missing.
func (p *parser) fail(t token, format string, args ...any) int {
	if p.err == nil {
		p.err = newSyntaxError(p.src, t.offset, format, args...)
	}
	p.next = token{kind: endToken}
	return p.tape.constant(0)
}

// formula reads a < b < c as mathematics does: both comparisons must hold.
func (p *parser) formula() int {
	left := p.sum()
	result := left
	for first := true; operators[p.next.kind] >= Less; first = false {
		kind := p.advance().kind
		a, b := left, p.sum()
		if left = b; kind == '>' || kind == '≥' {
			a, b = b, a
		}
		if holds := p.tape.apply(operators[kind], a, b); first {
			result = holds
		} else {
			result = p.tape.apply(Multiply, result, holds)
		}
	}
	return result
}

func (p *parser) sum() int {
	left := p.product()
	for p.next.kind == '+' || p.next.kind == '-' {
		op := operators[p.advance().kind]
		left = p.tape.apply(op, left, p.product())
	}
	return left
}

func (p *parser) product() int {
	left := p.signed()
	for p.next.kind == '*' || p.next.kind == '/' {
		op := operators[p.advance().kind]
		left = p.tape.apply(op, left, p.signed())
	}
	return left
}

// signed is the rule that every nesting passes through, so it counts the depth.
func (p *parser) signed() int {
	if p.depth > MaxDepth {
		return p.fail(p.next, "the formula is nested more than %d deep", MaxDepth)
	}
	p.depth++
	defer func() { p.depth-- }()

	switch p.next.kind {
	case '+':
		p.advance()
		return p.signed()
	case '-':
		p.advance()
		return p.tape.call(negation, p.signed())
	}
	first := p.next
	base := p.operand()
	if p.next.kind != '^' {
		return base
	}
	p.advance()
	exponent := p.signed()
	if first.text == "e" && !p.tape.isConstant(exponent) {
		return p.fail(first, "e is a variable like any other: write exp(…), or (e)^… if the variable is meant")
	}
	return p.tape.apply(Power, base, exponent)
}

func (p *parser) operand() int {
	switch p.next.kind {
	case numberToken:
		return p.tape.constant(p.advance().value)
	case nameToken:
		return p.named(p.advance())
	case quotedToken:
		name := p.advance().name
		p.tape.Quoted[name] = true
		return p.tape.variable(name)
	case '(', '[':
		open := p.advance()
		inside := p.formula()
		p.expectEnd(open)
		return inside
	}
	return p.fail(p.next, "expected a number, a name or a bracket, but found %v", p.next)
}

func (p *parser) named(name token) int {
	f, isFunction := p.function(name.text)
	called := p.next.kind == '(' || p.next.kind == '['
	switch {
	case isFunction && called:
		return p.call(name, f)
	case functions[name.text] != nil:
		return p.fail(name, "%s is a function: write %[1]s(…), or put a name in quotes", name.text)
	case name.text == "pi" || name.text == "π":
		return p.tape.constant(math.Pi)
	case p.next.kind == '[':
		return p.fail(name, "%v is not a function, and variables take no index: write x1, x2, …", name)
	case called:
		known := slices.AppendSeq(slices.AppendSeq(slices.Collect(maps.Keys(functions)), maps.Keys(unreserved)), maps.Keys(forms))
		slices.Sort(known)
		return p.fail(name, "unknown function %v: write * for a product, quote a name, or use one of %s", name, strings.Join(known, ", "))
	case p.bound != nil:
		return p.bound[name.text]
	}
	return p.tape.variable(name.text)
}

// function looks up what a name means before a bracket.
func (p *parser) function(name string) (form, bool) {
	fn := cmp.Or(functions[name], unreserved[name])
	if fn == nil && p.bound != nil {
		fn = auxiliary[name]
	}
	if fn != nil {
		return form{"(x); decimals take a point", 1, 1, func(t *Tape, a []int) int { return t.call(fn, a[0]) }}, true
	}
	f, ok := forms[name]
	return f, ok
}

func (p *parser) call(name token, f form) int {
	open := p.advance()
	args := []int{p.formula()}
	for p.next.kind == ',' {
		p.advance()
		args = append(args, p.formula())
	}
	if p.expectEnd(open); len(args) < f.least || len(args) > f.most {
		return p.fail(name, "the wrong number of arguments: write %s%s", name.text, f.usage)
	}
	return f.build(p.tape, args)
}

var closers = map[rune]rune{'(': ')', '[': ']', endToken: endToken}

// expectEnd consumes the bracket that closes open or, for the zero token, the
// end of the formula.
func (p *parser) expectEnd(open token) {
	switch p.next.kind {
	case closers[open.kind]:
		p.advance()
	case endToken:
		p.fail(open, "this %v is never closed", open)
	case ')', ']':
		p.fail(p.next, "this %v matches no opening bracket", p.next)
	case ',', '=', '~':
		hint := hints[p.next.kind]
		if p.next.kind == '=' && open.kind != endToken {
			hint = "; write == to compare"
		}
		p.fail(p.next, "unexpected character %q%s", p.next.kind, hint)
	default:
		p.fail(p.next, "an operator is missing before %v; write * for a product", p.next)
	}
}
