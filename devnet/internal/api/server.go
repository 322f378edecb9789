// Package api serves the devnet's Core as /info and /exchange.
package api

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"time"

	"github.com/hlevm/hlevm/devnet/internal/meter"
	"github.com/hlevm/hlevm/devnet/internal/node"
)

const maxBody = 5 << 20

// Server holds the two handlers.
type Server struct {
	Node  *node.Node
	Meter *meter.Meter
	// Now is the machine's clock, which does not change when a test moves the node's.
	Now func() time.Time
}

// httpError is a reply in plain text.
type httpError struct {
	status int
	text   string
}

func (e httpError) Error() string { return e.text }

var errRateLimited = httpError{http.StatusTooManyRequests, "null"}

// malformed returns the real API's error text for a bad request. It adds the cause,
// which the real API leaves out.
func malformed(cause error) error {
	return httpError{http.StatusUnprocessableEntity, "Failed to deserialize the JSON body into the target type: " + cause.Error()}
}

// Info handles /info.
func (s *Server) Info(w http.ResponseWriter, r *http.Request) { serve(w, r, s.info) }

// Exchange handles /exchange.
func (s *Server) Exchange(w http.ResponseWriter, r *http.Request) { serve(w, r, s.exchange) }

func serve(w http.ResponseWriter, r *http.Request, answer func(body []byte) ([]byte, error)) {
	body, err := readJSON(w, r)
	if err == nil {
		body, err = answer(body)
	}
	if err != nil {
		// The real API answers 500 to a well-formed request about something that does not exist.
		status := http.StatusInternalServerError
		if e, ok := errors.AsType[httpError](err); ok {
			status = e.status
		}
		http.Error(w, err.Error(), status)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(body) // it fails only if the client has gone
}

func readJSON(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return nil, httpError{http.StatusUnsupportedMediaType, "Expected request with `Content-Type: application/json`"}
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if err != nil {
		return nil, httpError{http.StatusRequestEntityTooLarge, "Failed to buffer the request body"}
	}
	if !json.Valid(body) {
		return nil, httpError{http.StatusBadRequest, "Failed to parse the request body as JSON"}
	}
	return body, nil
}

// decode unmarshals a JSON object, and requires every field of into that is not tagged
// omitempty.
func decode(data []byte, into any) error {
	if err := json.Unmarshal(data, into); err != nil {
		return malformed(err)
	}
	canonical, err := json.Marshal(into)
	if err != nil {
		return malformed(err)
	}
	return requireFields(canonical, data)
}

func requireFields(canonical, given json.RawMessage) error {
	var want, have map[string]json.RawMessage
	_, _ = json.Unmarshal(canonical, &want), json.Unmarshal(given, &have) // a value that is not an object leaves its map empty
	for name, value := range want {
		if have[name] == nil || string(have[name]) == "null" {
			return malformed(fmt.Errorf("missing field `%s`", name))
		}
		if err := requireFields(value, have[name]); err != nil {
			return err
		}
	}
	return nil
}
