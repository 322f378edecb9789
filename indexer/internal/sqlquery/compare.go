package sqlquery

import (
	"regexp"
	"slices"
	"strings"
)

// kinds is a set of kinds.
type kinds uint16

func setOf(list ...kind) (set kinds) {
	for _, k := range list {
		set |= 1 << k
	}
	return set
}

func (s kinds) has(list ...kind) bool { return s&setOf(list...) != 0 }

// only reports whether the set has no other kinds than these.
func (s kinds) only(list ...kind) bool { return s&^setOf(list...) == 0 }

func (s kinds) hasNumber() bool { return s.has(integer, decimal, float, amount, sortKey) }

// kindsOf returns the kinds of the values, without NULL and without the literals
// that take their type from the others.
func kindsOf(values []value) (set kinds) {
	for _, v := range values {
		if v.literal == nil && v.kind != null {
			set |= 1 << v.kind
		}
	}
	return set
}

// each converts every value but NULL.
func each(values []value, convert func(value) value) []value {
	converted := slices.Clone(values)
	for i, v := range converted {
		if v.kind != null {
			converted[i] = convert(v)
		}
	}
	return converted
}

// comparable returns values in forms that SQLite compares rightly with each other.
// Unless ordered is set, they are only tested for equality. A column is left bare
// wherever that is right, so that its index still serves.
func (a *analysis) comparable(ordered bool, values ...value) []value {
	if len(slices.DeleteFunc(slices.Clone(values), func(v value) bool { return v.kind == null })) < 2 {
		return values
	}
	hasHex := slices.ContainsFunc(values, value.isHex)
	if set := kindsOf(values); set.has(document) && a.patches == nil && (ordered || hasHex || !set.only(document, text, unknown)) {
		values = each(values, unquote)
	}
	switch set := kindsOf(values); {
	case set == setOf(sortKey) && !slices.ContainsFunc(values, func(v value) bool { return v.literal != nil }):
		return values
	case set.hasNumber():
		return a.comparableNumbers(ordered, each(values, func(v value) value {
			if v.literal != nil && v.literal.text == "" && !ordered { // it equals no number, and needs no conversion
				return v.with(typ{kind: null}, v.sql)
			}
			return a.literalAsNumber(v, set.has(amount, sortKey))
		}))
	case set.has(bytes):
		return each(values, a.comparableBytes)
	case set.has(text, jsonValue, mixed):
		return a.comparableText(ordered, values)
	case set == 0 && slices.ContainsFunc(values, func(v value) bool { return v.kind == bytes }):
		return each(values, a.literalAsBytes)
	}
	return values
}

func (a *analysis) comparableNumbers(ordered bool, values []value) []value {
	set := kindsOf(values)
	if i := slices.IndexFunc(values, func(v value) bool { return v.kind == bytes }); i >= 0 {
		a.refuseBytesAsNumber(values[i])
		return values
	}
	inexact := slices.ContainsFunc(values, func(v value) bool { return v.kind == decimal && !v.isExact() })
	switch hasAmount, hasText := set.has(amount, sortKey), set.has(text, jsonValue, mixed); {
	case !hasAmount && !hasText:
		return values
	case set.has(float) && (hasAmount || ordered):
		return each(values, a.asFloat)
	case !hasAmount && (!set.has(decimal) || set.has(float) || inexact), fitsIntegers(ordered, values):
		// SQLite compares a whole number that is too large for it rightly with any integer.
		return each(values, func(v value) value {
			switch {
			case !v.kind.needsExact():
				return v
			case v.kind != amount && !ordered: // text that is no number is just not equal
				return v.through("hlevm_number")
			}
			return v.with(typ{}, cast(a.checkedAmount(v).sql, "NUMERIC"))
		})
	case ordered:
		return each(values, func(v value) value { return a.checkedAmount(v).through("hlevm_key") })
	}
	return each(values, func(v value) value { return canonical(a.asAmount(v)) })
}

// fitsIntegers reports whether whole amounts are compared with integers that
// cannot overflow. An amount that is tested for equality with constants is not
// such a case: the constants become text, so that the amount's index serves.
func fitsIntegers(ordered bool, values []value) bool {
	amounts, computed := 0, false
	for _, v := range values {
		switch {
		case v.kind == amount && (!v.fraction || v.truncates):
			amounts++
		case v.kind == integer && v.exact == "":
			computed = computed || v.digits == ""
		case v.kind != null:
			return false
		}
	}
	// Two amounts would be compared with each other as floats.
	return amounts == 1 && (ordered || computed)
}

func (a *analysis) comparableBytes(v value) value {
	switch {
	case v.isHex():
		return a.literalAsBytes(v)
	case v.literal != nil:
		if digits, ok := strings.CutPrefix(v.literal.text, `\x`); (ok || digits == "") && hexLiteral.MatchString("0x"+digits) { // PostgreSQL's spellings
			return v.with(typ{kind: bytes}, a.bytes(digits))
		}
		a.patches.refuseDigits(v.literal)
		a.refuse("%s is text, and is compared with bytes: write bytes as 0x and their hex digits", a.show(v))
	case v.spelling == bareHex:
		return v.with(typ{kind: bytes}, call("unhex", v.sql))
	case v.kind >= text:
		return v.with(typ{kind: bytes}, call("unhex", call("hlevm_digits", v.sql)))
	}
	return v
}

var hexDigits = regexp.MustCompile(`^(0[xX])?[0-9a-fA-F]*$`)

// comparableText compares hex without regard to case, and the numbers in JSON by value.
func (a *analysis) comparableText(ordered bool, values []value) []value {
	set, subject := kindsOf(values), values[slices.IndexFunc(values, func(v value) bool { return v.literal == nil && v.kind >= text })]
	var literals, hex, digits, numbers, flags, peers int
	foldsCase := false
	for _, v := range values {
		if v.literal == nil {
			peers += count(v.kind != null)
			foldsCase = foldsCase || v.spelling == inHex
			continue
		}
		literals++
		hex += count(v.isHex())
		digits += count(hexDigits.MatchString(v.literal.text))
		numbers += count(plainNumber.MatchString(v.literal.text))
		flags += count(v.literal.text == "true" || v.literal.text == "false")
		// A table's text is compared with a string exactly, whatever that spells.
		foldsCase = foldsCase || v.isHex() && (!subject.stored || !v.literal.quoted)
	}
	switch {
	case a.patches != nil && !set.only(text, jsonValue): // it may be of any type in PostgreSQL
		return values
	case hex > 0 && subject.spelling == castBytes:
		a.refuse("%s is not hex digits: compare the bytes with the 0x literal, without the cast", a.show(subject))
		return values
	case peers == 1 && subject.spelling == bareHex && digits == literals:
		return a.lowerCase(values, "0x")
	case a.patches != nil && peers == 1 && foldsCase && hex == literals:
		return a.lowerCase(values, "")
	case ordered && numbers > 0 && set.has(jsonValue, mixed):
		return each(values, func(v value) value { return a.checkedAmount(v).through("hlevm_key") })
	}
	values = each(values, a.literalAsText)
	if !foldsCase && (!set.has(jsonValue, mixed) || !ordered && peers == 1 && numbers+flags == 0) {
		return values
	}
	if !ordered && peers == 2 && len(values) == 2 && set.only(text, jsonValue) {
		if pair := joinable(values[0], values[1]); pair != nil {
			return pair
		}
	}
	function := "hlevm_canonical"
	if ordered {
		function = "hlevm_key"
	} else if flags > 0 {
		function = "hlevm_flag"
	}
	return each(values, func(v value) value {
		if v.spelling == bareHex && set.has(jsonValue) {
			v.sql = "'0x' || (" + v.sql + ")"
		}
		return v.through(function)
	})
}

// joinable returns two texts in forms that a collation tests for equality, or nil if
// there are none. SQLite can index a column under a collation, whereas with a function
// on both sides, a join compares every pair of rows.
func joinable(x, y value) []value {
	collated := func(v value, collation string) value { return v.with(v.typ, "("+v.sql+") COLLATE "+collation) }
	switch pair := []value{x, y}; {
	case x.spelling == bareHex || y.spelling == bareHex:
	case x.spelling == inHex || y.spelling == inHex:
		return each(pair, func(v value) value { return collated(v, "NOCASE") })
	case x.kind == text && x.stored || y.kind == text && y.stored:
		return each(pair, func(v value) value {
			if v.kind == jsonValue { // a collation is not asked about a number
				v = v.through("hlevm_canonical")
			}
			return collated(v, "hlevm_equal")
		})
	}
	return nil
}

// lowerCase puts text and the literals that it is compared with in lower case, and
// takes a prefix off the literals.
func (a *analysis) lowerCase(values []value, prefix string) []value {
	return each(values, func(v value) value {
		if v.literal != nil {
			s := strings.TrimPrefix(strings.ToLower(v.literal.text), prefix)
			a.patches.replace(v.literal.token, quoted(s))
			return a.textLiteral(v, s)
		}
		a.patches.wrap(v.span, "lower(", ")")
		return v.through("lower")
	})
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// merge returns the one type of values that stand in for each other, such as the
// branches of a CASE, and the values in forms of that type.
func (a *analysis) merge(values ...value) (typ, []value) {
	peers := kindsOf(values)
	values = each(values, func(v value) value {
		switch {
		case v.literal == nil:
			return v
		case peers.has(bytes) && v.isHex():
			return a.literalAsBytes(v)
		case peers.hasNumber() && !v.literal.quoted:
			return a.literalAsNumber(v, peers.has(amount))
		case peers.has(amount) && plainNumber.MatchString(v.literal.text):
			return exactConstant(v.literal.text, v.span)
		}
		v.literal = nil
		return v
	})
	set := kindsOf(values)
	switch numbers := set.only(integer, decimal, float, amount, sortKey); {
	case set == 0:
		return typ{kind: null}, values
	case set&(set-1) == 0:
		return common(values), values
	case numbers && set.has(float):
		return typ{kind: float}, each(values, a.asFloat)
	case numbers && set.has(amount, sortKey):
		values = each(values, a.alongsideAmounts)
		return common(values), values
	case numbers:
		return typ{kind: decimal, written: !slices.ContainsFunc(values, func(v value) bool { return v.kind == decimal && !v.written })}, values
	case set.has(unknown) && !set.has(amount, sortKey, jsonValue, mixed):
		return typ{}, values
	case set.only(text, document):
		return typ{kind: text}, values
	case set.only(jsonValue, text) || set.only(jsonValue, document):
		return typ{kind: jsonValue}, values
	}
	loose := set.has(amount, sortKey, bytes) || set.has(jsonValue) && set.hasNumber() || slices.ContainsFunc(values, func(v value) bool { return v.loose })
	return typ{kind: mixed, loose: loose}, each(values, func(v value) value {
		if v.kind == sortKey {
			return a.asAmount(v)
		}
		return a.asText(v)
	})
}

// alongsideAmounts gives a number an amount's type. One that SQLite holds exactly
// stays as it is, so that the 0 of coalesce(sum256(x), 0) is shown as a number.
func (a *analysis) alongsideAmounts(v value) value {
	if v.kind == integer || v.kind == decimal && v.digits != "" && len(v.digits) <= 15 {
		return v.with(typ{kind: amount, fraction: v.kind == decimal, loose: true, number: true, truncates: v.kind == integer}, v.sql)
	}
	n := a.asAmount(v)
	n.number = n.number || v.kind == decimal
	return n
}

// common returns what holds for all of some values of one kind.
func common(values []value) typ {
	t := typ{kind: null}
	for _, v := range values {
		switch {
		case v.kind == null:
		case t.kind == null:
			t = v.typ
		default:
			t.fraction, t.loose = t.fraction || v.fraction, t.loose || v.loose
			t.number, t.truncates, t.written = t.number && v.number, t.truncates && v.truncates, t.written && v.written
			if t.stored = false; t.spelling != v.spelling {
				t.spelling = ordinary
			}
		}
	}
	return t
}
