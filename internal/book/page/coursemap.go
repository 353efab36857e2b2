package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// The map's measures, in pixels. Three boxes and two lanes fill a phone's screen.
const (
	rowBoxes          = 3
	boxWidth          = 108.0
	laneWidth         = 4.0 // for an arrow that passes through a row
	columnGap, rowGap = 7.0, 26.0
	lineHeight        = 13.0
	boxPadding        = 5.0
	labelWidth        = 16 // characters that fit in a box
	labelLines        = 3
)

// courseMap draws prerequisites as a layered graph: each chapter lies in the
// first row with room that is below all of those it builds on.
type courseMap struct {
	Width, Height float64
	Boxes         []*mapNode
	Arrows        []mapArrow
	rows          [][]*mapNode
}

// A mapNode is a chapter's box, or without a chapter a lane kept free for an arrow.
type mapNode struct {
	Chapter *chapter
	X, Y    float64 // the middle of the top edge
	Height  float64
	row     int
	above   []*mapNode
}

type mapArrow struct{ From, To, Path string }

// newCourseMap returns nil if no chapter has a prerequisite in the book.
func newCourseMap(chapters []*chapter) *courseMap {
	m := &courseMap{}
	boxes := map[*chapter]*mapNode{}
	for _, c := range chapters {
		if c.Part == "" && len(c.Needs) == 0 {
			continue
		}
		box, needs := &mapNode{Chapter: c}, directNeeds(c, boxes)
		for _, need := range needs {
			box.row = max(box.row, need.row+1)
		}
		for m.full(box.row) {
			box.row++
		}
		for _, n := range needs {
			for n.row+1 < box.row {
				n = m.laneBelow(n)
			}
			box.above = append(box.above, n)
		}
		boxes[c], m.Boxes = m.add(box), append(m.Boxes, box)
	}
	if !slices.ContainsFunc(m.Boxes, func(n *mapNode) bool { return len(n.above) > 0 }) {
		return nil
	}
	m.place()
	for _, box := range m.Boxes {
		for _, n := range box.above {
			m.Arrows = append(m.Arrows, arrow(n, box))
		}
	}
	return m
}

func (m *courseMap) add(n *mapNode) *mapNode {
	if n.row == len(m.rows) {
		m.rows = append(m.rows, nil)
	}
	m.rows[n.row] = append(m.rows[n.row], n)
	return n
}

func (m *courseMap) full(row int) bool {
	count := 0
	for _, box := range m.Boxes {
		if box.row == row {
			count++
		}
	}
	return count == rowBoxes
}

// laneBelow returns the lane that all the arrows from n share in the next row.
func (m *courseMap) laneBelow(n *mapNode) *mapNode {
	for _, lane := range m.rows[n.row+1] {
		if lane.Chapter == nil && lane.above[0] == n {
			return lane
		}
	}
	return m.add(&mapNode{row: n.row + 1, above: []*mapNode{n}})
}

// directNeeds returns the boxes of c's prerequisites, less those that another
// implies. Only earlier chapters have boxes yet, which rules out cycles.
func directNeeds(c *chapter, boxes map[*chapter]*mapNode) []*mapNode {
	implied := map[*mapNode]bool{}
	var visit func(n *mapNode)
	visit = func(n *mapNode) {
		for _, above := range n.above {
			if !implied[above] {
				implied[above] = true
				visit(above)
			}
		}
	}
	var needs []*mapNode
	for _, need := range c.Needs {
		if box := boxes[need]; box != nil {
			needs = append(needs, box)
			visit(box)
		}
	}
	return slices.DeleteFunc(needs, func(n *mapNode) bool { return implied[n] })
}

// place centres each row, with its nodes in the order of what lies above them.
func (m *courseMap) place() {
	top := 0.0
	for _, row := range m.rows {
		slices.SortStableFunc(row, func(a, b *mapNode) int { return cmp.Compare(a.pull(), b.pull()) })
		width, lines := -columnGap, 0
		for _, n := range row {
			width += n.width() + columnGap
			if n.Chapter != nil {
				lines = max(lines, 1+len(n.Label()))
			}
		}
		left, height := -width/2, float64(lines)*lineHeight+2*boxPadding
		for _, n := range row {
			n.X, n.Y, n.Height = left+n.width()/2, top, height
			left += n.width() + columnGap
		}
		m.Width, m.Height = max(m.Width, width), top+height
		top += height + rowGap
	}
}

// pull returns where n would like to be. Lanes keep to the sides, out of the way.
func (n *mapNode) pull() (x float64) {
	if n.Chapter == nil {
		return n.above[0].X + math.Copysign(rowBoxes*boxWidth, n.above[0].X)
	}
	for _, above := range n.above {
		x += above.X / float64(len(n.above))
	}
	return x
}

func (n *mapNode) width() float64 {
	if n.Chapter == nil {
		return laneWidth
	}
	return boxWidth
}

// arrow traces the way from the box `to` up through n and any further lanes.
func arrow(n, to *mapNode) mapArrow {
	path := fmt.Sprintf("M%g %g", to.X, to.Y)
	for below := to; ; below, n = n, n.above[0] {
		middle := below.Y - rowGap/2
		path += fmt.Sprintf("C%g %g %g %g %g %g", below.X, middle, n.X, middle, n.X, n.Y+n.Height)
		if n.Chapter != nil {
			return mapArrow{n.Chapter.Name, to.Chapter.Name, path}
		}
		path += fmt.Sprintf("V%g", n.Y)
	}
}

// ViewBox returns the map's extent, with a pixel's room for the outlines.
func (m *courseMap) ViewBox() string {
	return fmt.Sprintf("%g -1 %g %g", -m.Width/2-1, m.Width+2, m.Height+2)
}

// Outline returns the box's rectangle about its origin, as x, width and height.
func (n *mapNode) Outline() [3]float64 { return [3]float64{-boxWidth / 2, boxWidth, n.Height} }

// Baselines returns the height of the chapter's number, which centres the text
// in the box, and the step from each line to the next.
func (n *mapNode) Baselines() [2]float64 {
	const descent = 3 // of a line, below its baseline
	text := float64(1+len(n.Label())) * lineHeight
	return [2]float64{(n.Height-text)/2 + lineHeight - descent, lineHeight}
}

// Label returns the short title, wrapped to fit the box.
func (n *mapNode) Label() []string {
	var lines []string
	for _, word := range strings.Fields(n.Chapter.ShortTitle()) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= labelWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	if len(lines) > labelLines {
		lines = append(lines[:labelLines-1], lines[labelLines-1]+"…")
	}
	return lines
}
