package explorer

import "strings"

// page is all that the template shows. No field is HTML, so the template escapes
// every one.
type page struct {
	Network, Query string
	Menu           []link
	// Limits lists what the index lacks, compared with the whole chain.
	Limits []string

	Kind, Title, Lead string
	Badges            cell
	Steps             []link // to the previous and the next item
	Problem           string
	WayOut            wayOut
	Alerts            []string
	Stats             []stat
	Facts             []fact
	Strip             []stripRun
	Chart             *chart
	Sections          []section
}

type link struct {
	Text, Href string
	Current    bool
}

// wayOut is what a visitor can do about a problem: a command to paste with a remark on it, or links.
type wayOut struct {
	Command, Remark string
	Links           []link
}

type stat struct{ Label, Value, Detail, Href string }

type fact struct {
	Label string
	Value cell
}

// section is a table on a page, or the reason why the table cannot be shown.
type section struct {
	Name, Title string
	Tabs        []link
	Notes       []string
	Columns     []column
	Rows        [][]cell
	Lines       []line // a tree, in place of the table
	Empty       string
	Links       []link
}

type column struct{ Title, Class string }

type cell []span

// span is a run of text. Faint and Unit follow Text, as an amount's fraction and
// token do. With Fold, Text is hidden under that heading until the reader opens it.
type span struct{ Label, Text, Faint, Unit, Href, Title, Class, Fold string }

func (p *page) fact(label string, value ...span) { p.Facts = append(p.Facts, fact{label, value}) }

func menu(section string) []link {
	links := []link{
		{Text: "Blocks", Href: "/blocks"}, {Text: "Transactions", Href: "/txs"}, {Text: "Bridge", Href: "/bridge"},
		{Text: "Lost", Href: "/lost"}, {Text: "CoreWriter", Href: "/actions"}, {Text: "Tokens", Href: "/tokens"},
		{Text: "Coverage", Href: "/coverage"},
	}
	for i, l := range links {
		links[i].Current = strings.TrimSuffix(l.Href[1:], "s") == strings.TrimSuffix(section, "s")
	}
	return links
}
