package checkup

import (
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
)

// A script is what is left to read of some JavaScript. Only literals are understood, and nothing is run.
type script string

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || c == '.' || c-'0' < 10 || (c|0x20)-'a' < 26
}

// token takes the next string, word, number or sign. A word includes the members that follow it. At the end it returns "".
func (s *script) token() string {
	rest := strings.TrimLeft(string(*s), " \t\r\n")
	for strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*") {
		end := map[byte]string{'/': "\n", '*': "*/"}[rest[1]]
		_, rest, _ = strings.Cut(rest[2:], end)
		rest = strings.TrimLeft(rest, " \t\r\n")
	}
	n := min(1, len(rest))
	switch {
	case rest == "":
	case rest[0] == '"' || rest[0] == '\'':
		// A quote that its line does not close is part of a regular expression.
		for ; n < len(rest) && rest[n] != rest[0] && rest[n] != '\n'; n++ {
			if rest[n] == '\\' {
				n++
			}
		}
		n = min(n+1, len(rest))
	case isWordByte(rest[0]) || rest[0] == '-':
		for n < len(rest) && (isWordByte(rest[n]) || rest[0] <= '9' && rest[n-1]|0x20 == 'e' && (rest[n] == '-' || rest[n] == '+')) {
			n++
		}
	}
	*s = script(rest[n:])
	return rest[:n]
}

// skip takes a token if it is the next.
func (s *script) skip(token string) bool {
	rest := *s
	if rest.token() != token {
		return false
	}
	*s = rest
	return true
}

// value takes a literal. Any other expression is taken for the variable that it starts with, which is nil if that is unknown.
func (s *script) value(variables map[string]*rawjson.Value, depth int) (v *rawjson.Value) {
	switch token := s.token(); {
	case token == "" || depth > rawjson.MaxDepth:
		*s = ""
	case token == "[":
		v = rawjson.NewArray(s.values("]", variables, depth+1)...)
	case token == "{":
		for v = rawjson.NewObject(); *s != "" && !s.skip("}"); s.skip(",") {
			key := s.token()
			if s.skip(":") {
				v.Keys, v.Items = append(v.Keys, unquote(key)), append(v.Items, s.value(variables, depth+1))
			}
		}
	case token[0] == '"' || token[0] == '\'':
		v = rawjson.NewText(unquote(token))
	default:
		if v, _ = rawjson.Parse(token); v == nil {
			v = variables[strings.TrimPrefix(token, "window.")]
		}
	}
	for s.skip("(") {
		s.values(")", variables, depth+1)
	}
	return v
}

// values takes a list up to its closing sign.
func (s *script) values(closer string, variables map[string]*rawjson.Value, depth int) (list []*rawjson.Value) {
	for ; *s != "" && !s.skip(closer); s.skip(",") {
		list = append(list, s.value(variables, depth))
	}
	return list
}

// unquote returns a string's text as WTF-8, and any other token as it is.
func unquote(token string) string {
	if len(token) < 2 || token[0] != '"' && token[0] != '\'' {
		return token
	}
	var units []uint16
	for rest := token[1 : len(token)-1]; ; {
		plain, escaped, _ := strings.Cut(rest, `\`)
		if units = append(units, rawjson.ToUnits(plain)...); escaped == "" {
			return rawjson.FromUnits(units)
		}
		digits := map[byte]int{'x': 2, 'u': 4}[escaped[0]]
		if unit, err := strconv.ParseUint(escaped[1:min(1+digits, len(escaped))], 16, 16); err == nil {
			units, rest = append(units, uint16(unit)), escaped[min(1+digits, len(escaped)):]
		} else if i := strings.IndexByte(`0bfnrtv\`, escaped[0]); i >= 0 {
			units, rest = append(units, uint16("\x00\b\f\n\r\t\v\\"[i])), escaped[1:]
		} else {
			rest = escaped
		}
	}
}
