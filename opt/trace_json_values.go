package opt

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
)

// jsonFloat is a JSON number, or one of the strings "NaN", "Inf" and "-Inf".
type jsonFloat float64

// IsZero keeps −0 from being left out.
func (f jsonFloat) IsZero() bool { return math.Float64bits(float64(f)) == 0 }

func (f jsonFloat) MarshalJSON() ([]byte, error) { return f.appendTo(nil), nil }

func (f jsonFloat) appendTo(b []byte) []byte {
	v := float64(f)
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return strconv.AppendQuote(b, exactText(v))
	}
	return strconv.AppendFloat(b, v, 'g', -1, 64)
}

func (f *jsonFloat) UnmarshalJSON(data []byte) error {
	text := string(data)
	if text == `"NaN"` || text == `"Inf"` || text == `"-Inf"` {
		text = text[1 : len(text)-1]
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return fmt.Errorf("found %.40s where a number belongs", data)
	}
	*f = jsonFloat(v)
	return nil
}

// exactText returns the shortest text that reads back as v.
func exactText(v float64) string {
	if math.IsInf(v, 1) {
		return "Inf"
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// jsonVector is an array of jsonFloat.
type jsonVector []float64

func (v jsonVector) MarshalJSON() ([]byte, error) {
	b := []byte{'['}
	for i, f := range v {
		if i > 0 {
			b = append(b, ',')
		}
		b = jsonFloat(f).appendTo(b)
	}
	return append(b, ']'), nil
}

func (v *jsonVector) UnmarshalJSON(data []byte) error {
	var entries []jsonFloat
	err := json.Unmarshal(data, &entries)
	*v = slices.Grow(jsonVector(nil), len(entries))
	for _, f := range entries {
		*v = append(*v, float64(f))
	}
	return err
}

// jsonMatrix is a square matrix, as an array of rows.
type jsonMatrix struct{ *mat.Dense }

func (m jsonMatrix) IsZero() bool { return jsonRows(m).IsZero() }

func (m jsonMatrix) MarshalJSON() ([]byte, error) { return jsonRows(m).MarshalJSON() }

func (m *jsonMatrix) UnmarshalJSON(data []byte) error {
	err := (*jsonRows)(m).UnmarshalJSON(data)
	if err == nil && m.Dense != nil && m.RawMatrix().Rows != m.RawMatrix().Cols {
		return errors.New("a matrix is not square")
	}
	return err
}

// jsonRows is a matrix of any shape, as an array of rows.
type jsonRows struct{ *mat.Dense }

func (m jsonRows) IsZero() bool { return m.Dense == nil || m.IsEmpty() }

// first returns the first row, if there is one.
func (m jsonRows) first() jsonVector {
	if m.IsZero() {
		return nil
	}
	return m.RawRowView(0)
}

func (m jsonRows) MarshalJSON() ([]byte, error) {
	rows := make([]jsonVector, m.RawMatrix().Rows)
	for i := range rows {
		rows[i] = m.RawRowView(i)
	}
	return json.Marshal(rows)
}

func (m *jsonRows) UnmarshalJSON(data []byte) error {
	var rows []jsonVector
	if err := json.Unmarshal(data, &rows); err != nil || len(rows) == 0 {
		return err
	}
	if slices.ContainsFunc(rows, func(row jsonVector) bool { return len(row) == 0 || len(row) != len(rows[0]) }) {
		return errors.New("a matrix is not square or rectangular: its rows are empty or differ in length")
	}
	m.Dense = mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
	return nil
}

func symmetricToJSON(s *mat.SymDense) jsonMatrix {
	if s == nil || s.IsEmpty() {
		return jsonMatrix{}
	}
	return jsonMatrix{mat.DenseCopyOf(s)}
}

func (m jsonMatrix) symmetric() *mat.SymDense {
	if m.Dense == nil {
		return nil
	}
	s := mat.NewSymDense(m.RawMatrix().Rows, nil)
	s.CopySym(mat.NewSymDense(m.RawMatrix().Rows, m.RawMatrix().Data))
	return s
}

// jsonEvent is an array of the names of events.
type jsonEvent Event

func (e jsonEvent) MarshalJSON() ([]byte, error) {
	var names []string
	for i, name := range eventNames {
		if Event(e).Has(1 << i) {
			names = append(names, name)
		}
	}
	return json.Marshal(names)
}

func (e *jsonEvent) UnmarshalJSON(data []byte) error {
	var names []string
	err := json.Unmarshal(data, &names)
	for _, name := range names {
		i := slices.Index(eventNames[:], name)
		if i < 0 {
			return fmt.Errorf("unknown event %.40q; if a newer optlab wrote it, upgrade", name)
		}
		*e |= 1 << i
	}
	return err
}
