package explorer

import (
	"errors"
	"fmt"
	"net/http"
)

// refusal is an error that is shown to the visitor in place of the page, such as "not found".
type refusal struct {
	status      int
	title, text string
}

func (r *refusal) Error() string { return r.text }

// advised is a refusal with a way out.
type advised struct {
	error
	wayOut
}

func (a advised) Unwrap() error { return a.error }

func notFound(format string, args ...any) error {
	return &refusal{http.StatusNotFound, "Not found", fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return &refusal{http.StatusBadRequest, "That cannot be looked up", fmt.Sprintf(format, args...)}
}

func (e *explorer) refusalOf(r *http.Request, err error) *refusal {
	if why, ok := errors.AsType[*refusal](err); ok {
		return why
	}
	if r.Context().Err() != nil {
		return &refusal{http.StatusServiceUnavailable, "The index is busy", "It did not answer in time. Try again in a moment."}
	}
	// The cause may name a path or a host, which visitors must not see.
	e.log.Error(r.Pattern + ": " + err.Error())
	return &refusal{http.StatusInternalServerError, "The index could not be read", "The cause is in the server's log."}
}
