package number

import "strings"

// Missing reports whether s marks a missing value in any column. The list is
// short, since "None", "Na" and "-" can be the names of categories.
func Missing(s string) bool {
	switch s {
	case "", "NA", "N/A", "n/a", "?", "NaN", "nan", "NULL", "null", "<NA>", `\N`,
		"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!":
		return true
	}
	return false
}

// Placeholder reports whether s marks a missing value among numbers.
func Placeholder(s string) bool {
	const longest = len("-nan(ind)")
	if s == "" || len(s) > longest || isDigit(s[0]) {
		return false
	}
	if first := s[0] | 0x20; 'a' <= first && first <= 'z' && first != 'n' && first != 'm' {
		return false
	}
	switch strings.ToLower(s) {
	case "na", "n/a", "n.a.", "n.d.", "nan", "-nan", "-nan(ind)", "nat", "null", "none", "missing", ":", "–", "—", "…":
		return true
	}
	return strings.Contains(".-*", s[:1]) && strings.Trim(s, s[:1]) == ""
}

// Infinite reports whether s spells an infinity.
func Infinite(s string) bool {
	s = s[signLength(s):]
	return strings.EqualFold(s, "inf") || strings.EqualFold(s, "infinity") || s == "∞"
}
