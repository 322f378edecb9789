package term

import (
	"regexp"
	"strings"
)

// IsFormula reports whether a spreadsheet may run a CSV's cell as a formula.
func IsFormula(cell string) bool {
	start := strings.TrimLeft(cell, " \n")
	return start != "" && strings.ContainsRune("=+-@\t\r", rune(start[0]))
}

// converted matches text that a spreadsheet may take for a number, a date, a truth value
// or an error, or that begins with its own mark for text.
var converted = regexp.MustCompile(`(?i)^\s*([0-9'#($.]|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]?[0-9]|(true|false)$)`)

// Where the list separator is a semicolon, a spreadsheet starts a new cell at one, even within quotes.
var innerFormula = regexp.MustCompile(`([;\t\n][\s"]*)([=+@-])`)

// TextCell returns a CSV's cell that a spreadsheet keeps as text.
func TextCell(text string) string {
	if text = innerFormula.ReplaceAllString(text, "$1'$2"); IsFormula(text) || converted.MatchString(text) {
		return "'" + text
	}
	return text
}

// NumberCell marks a decimal as text if a spreadsheet would round it.
func NumberCell(number string) string {
	const spreadsheetDigits = 15
	if len(strings.Trim(strings.Replace(number, ".", "", 1), "0")) > spreadsheetDigits {
		return "'" + number
	}
	return number
}

var bareWord = regexp.MustCompile(`^[\w./:-]+$`)

// ShellWord quotes a value, if need be, so that a POSIX shell takes it as one word and runs none of it.
func ShellWord(value string) string {
	if bareWord.MatchString(value) {
		return value
	}
	return "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
}
