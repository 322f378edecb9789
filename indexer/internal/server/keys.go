package server

import (
	"net/http"

	"github.com/hlevm/hlevm/indexer/internal/apikeys"
)

// lacksKey reports whether a request may be given no data.
func (s *Server) lacksKey(r *http.Request) bool { return s.keys != nil && apikeys.Of(r) == nil }

// refuseKey answers a request that lacks a key. It never quotes what was given.
func (s *Server) refuseKey(w http.ResponseWriter, r *http.Request, given bool) {
	// Basic makes a browser ask for the key, and send it with every page from then on.
	w.Header().Add("WWW-Authenticate", `Basic realm="hlevm: the password is your API key", charset="UTF-8"`)
	w.Header().Add("WWW-Authenticate", `Bearer realm="hlevm"`)
	message := "this server needs an API key: send it as Authorization: Bearer KEY, as the parameter apikey, or as the password in a browser"
	if given {
		message = "this server does not know that API key, which may have been revoked"
	}
	s.refuse(w, r, http.StatusUnauthorized, "key", errorf(codeBadRequest, "%s", message))
}
