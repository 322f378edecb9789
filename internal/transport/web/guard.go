package web

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// Guard keeps web pages away from a server that their visitor can reach. A page
// can send a request to any address, which shows in the Origin header. It can also
// point its own name at this machine (DNS rebinding), which shows in Host.
type Guard struct {
	// Hosts are the names that the server answers to, besides localhost and IP
	// addresses. Origins are those whose pages may call it. "*" stands for all.
	Hosts, Origins []string
	// LocalPages also admits pages that are served from this machine, on any port.
	LocalPages bool
}

// Check returns an error for a host or origin that no request could match.
func (g Guard) Check() error {
	for _, host := range g.Hosts {
		if host != "*" && (host == "" || strings.ContainsAny(host, "/:*, ")) {
			return fmt.Errorf("--host %q: want a name without a scheme or port, such as index.example.com, or *", host)
		}
	}
	for _, given := range g.Origins {
		origin := strings.ToLower(strings.TrimSuffix(given, "/"))
		u, err := url.Parse(origin)
		if origin != "*" && (err != nil || u.Host == "" || origin != u.Scheme+"://"+u.Host || strings.ContainsAny(origin, "*,")) {
			return fmt.Errorf("--cors %q: want a scheme and a host, such as http://localhost:5173, or *", given)
		}
	}
	return nil
}

// Forbidden says why a Guard turned a request away.
type Forbidden struct {
	// Header is "host" or "origin".
	Header  string
	Message string
}

// Admit returns nil for a request that may pass, and sets its reply's CORS headers.
func (g Guard) Admit(reply http.Header, r *http.Request) *Forbidden {
	name := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
	if _, err := netip.ParseAddr(name); err != nil && name != "localhost" && !listed(g.Hosts, name) {
		return &Forbidden{"host", fmt.Sprintf("this server does not answer to the name %.100q: start it with --host and that name", name)}
	}
	reply.Add("Vary", "Origin")
	origin := r.Header.Get("Origin")
	_, originHost, _ := strings.Cut(origin, "://")
	switch {
	case origin == "" || strings.EqualFold(originHost, r.Host):
	case listed(g.Origins, origin) || g.LocalPages && isLocalPage(origin):
		reply.Set("Access-Control-Allow-Origin", origin)
		reply.Set("Access-Control-Allow-Methods", "GET, POST")
		reply.Set("Access-Control-Allow-Headers", "Authorization, Content-Type, *") // * does not stand for Authorization
		reply.Set("Access-Control-Expose-Headers", "Retry-After")
		reply.Set("Access-Control-Max-Age", "600")
	default:
		return &Forbidden{"origin", fmt.Sprintf("pages from %.100q may not use this server: start it with --cors and that origin", origin)}
	}
	return nil
}

func listed(list []string, s string) bool {
	return slices.ContainsFunc(list, func(item string) bool {
		return item == "*" || strings.EqualFold(strings.TrimSuffix(item, "/"), s)
	})
}

func isLocalPage(origin string) bool {
	u, err := url.Parse(origin)
	if err != nil {
		return false
	}
	address, _ := netip.ParseAddr(u.Hostname()) // a name gives the zero address
	return u.Hostname() == "localhost" || address.IsLoopback()
}
