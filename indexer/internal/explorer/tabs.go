package explorer

import (
	"slices"
	"strings"
)

type tab struct {
	*listing
	anyOf []match
}

// showTabs offers several lists as tabs, and adds the one that the request selects.
func (v *visit) showTabs(tabs ...tab) error {
	return v.showTabsFrom(max(0, slices.IndexFunc(tabs, func(t tab) bool { return v.layout.Keeps(t.table) })), tabs)
}

// showTabsFrom is showTabs with the tab that opens if the request selects none.
func (v *visit) showTabsFrom(chosen int, tabs []tab) error {
	name := v.request.URL.Query().Get("list")
	if asked := slices.IndexFunc(tabs, func(t tab) bool { return t.name == name }); asked >= 0 {
		chosen = asked
	}
	s, err := v.list(tabs[chosen].listing, scope{anyOf: tabs[chosen].anyOf})
	for i, t := range tabs {
		href := v.here(t.name, nil)
		if p := &v.page; p.Chart == nil && len(p.Facts)+len(p.Sections) == 0 { // the tabs are at the top already
			href, _, _ = strings.Cut(href, "#")
		}
		s.Tabs = append(s.Tabs, link{t.title, href, i == chosen})
	}
	v.page.Sections = append(v.page.Sections, s)
	return err
}
