package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
)

// problem is an error that a client is told.
type problem struct {
	status  int
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (p *problem) Error() string { return p.Message }

var errBusy = refuse(http.StatusServiceUnavailable, "busy", "the server's memory is full of replies that clients have yet to read: try again, or ask for fewer rows")

func refuse(status int, code, format string, args ...any) error {
	return &problem{status, code, fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return refuse(http.StatusBadRequest, "bad-request", format, args...)
}

func (p *problem) body() []byte {
	return marshal(struct {
		Error *problem `json:"error"`
	}{p})
}

func (p *problem) write(w http.ResponseWriter) { writeJSON(w, p.status, p.body()) }

// Refuse writes an error in the API's form, for a request that the server turns away.
func Refuse(w http.ResponseWriter, status int, code, message string) {
	(&problem{status, code, message}).write(w)
}

func (a *API) problemOf(ctx context.Context, err error) *problem {
	if p, ok := errors.AsType[*problem](err); ok {
		return p
	}
	if errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil {
		return &problem{http.StatusServiceUnavailable, "timeout", "the index did not answer in time (the server's --timeout): try again"}
	}
	// The cause may name a path or a host, which clients must not see.
	a.options.Log.Error("the API: " + err.Error())
	return &problem{http.StatusInternalServerError, "internal", "the index could not be read; the server's log says why"}
}
