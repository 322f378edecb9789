package apikeys

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

const (
	// Parameter is for clients that cannot set a header, such as a browser's EventSource and WebSocket.
	Parameter = "apikey"
	// keyHeader is for clients whose Authorization is taken by a proxy.
	keyHeader = "X-Api-Key"
)

type contextKey struct{}

// Of returns the Key that Take found in a request, or nil.
func Of(r *http.Request) *Key {
	key, _ := r.Context().Value(contextKey{}).(*Key)
	return key
}

// Take returns a request without the secrets that it came with, so that no handler can put
// one in a link or a log. It also reports whether there was any. Of gives the first that the
// ring knows, and the ring may be nil.
func Take(ring *Ring, r *http.Request) (_ *http.Request, given bool) {
	secrets := []string{r.Header.Get(keyHeader)}
	if user, password, ok := r.BasicAuth(); ok {
		secrets = append(secrets, cmp.Or(password, user))
	} else if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		secrets = append(secrets, token)
	}
	// The other parameters stay as they were spelt, so that their handler finds their mistakes.
	others := slices.DeleteFunc(strings.Split(r.URL.RawQuery, "&"), func(pair string) bool {
		name, value, _ := strings.Cut(pair, "=")
		if name, _ = url.QueryUnescape(name); !strings.EqualFold(name, Parameter) {
			return false
		}
		value, _ = url.PathUnescape(value) // a key has no spaces, so + is itself
		secrets = append(secrets, value)
		return true
	})
	var key *Key
	for _, secret := range secrets[:min(len(secrets), 3)] {
		if secret = strings.TrimSpace(secret); secret != "" && ring != nil {
			key, given = cmp.Or(key, ring.find(secret)), true
		}
	}
	r = r.Clone(context.WithValue(r.Context(), contextKey{}, key))
	r.URL.RawQuery, r.URL.User = strings.Join(others, "&"), nil
	r.RequestURI = r.URL.RequestURI()
	for _, name := range []string{"Authorization", keyHeader, "Referer"} {
		r.Header.Del(name)
	}
	return r, given
}
