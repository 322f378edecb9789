// Package explorer serves an index as web pages. They are rendered on the server, have
// no scripts, and load nothing from any other host.
package explorer

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"html/template"
	"log/slog"
	"math/big"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
)

const (
	policy          = "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	pageTimeout     = 10 * time.Second
	downloadTimeout = 5 * time.Minute
)

//go:embed assets
var assets embed.FS

// State answers what no table holds. It reads the index too, so a page asks it only after
// releasing its own snapshot. Visitors see its errors.
type State interface {
	// CallsAt runs a transaction again, and returns callTracer's reply with logs.
	CallsAt(ctx context.Context, block uint64, system bool, index int) (json.RawMessage, error)
	// BalanceAt returns an address's HYPE after a block, in wei.
	BalanceAt(ctx context.Context, block uint64, address common.Address) (*big.Int, error)
}

type explorer struct {
	reader     *sqldb.Reader
	template   *template.Template
	log        *slog.Logger
	maxHistory int
	state      State
	abis       atomic.Pointer[knownABIs]
}

// New returns the explorer, to be mounted at the root of a site. The causes of
// internal errors are hidden from visitors and written to log, which may be nil.
// Without a state, a transaction has no call tree, and an address no balance of HYPE.
func New(reader *sqldb.Reader, state State, log *slog.Logger) (http.Handler, error) {
	return newHandler(reader, state, log, maxHistory)
}

func newHandler(reader *sqldb.Reader, state State, log *slog.Logger, maxHistory int) (http.Handler, error) {
	t, err := template.ParseFS(assets, "assets/page.html")
	if err != nil {
		return nil, err
	}
	e := &explorer{reader: reader, template: t, log: cmp.Or(log, slog.New(slog.DiscardHandler)), maxHistory: maxHistory, state: state}
	mux := http.NewServeMux()
	for pattern, fill := range map[string]func(*visit) error{
		"/{$}":                           (*visit).home,
		"/search":                        (*visit).search,
		"/blocks":                        (*visit).blocks,
		"/block/{number}":                (*visit).block,
		"/block/{number}/{kind}/{index}": (*visit).txByPlace,
		"/txs":                           (*visit).txs,
		"/tx/{hash}":                     (*visit).txByHash,
		"/address/{address}/history.csv": (*visit).planHistory,
		"/core/{hash}":                   (*visit).corePage,
		"/address/{address}":             (*visit).addressPage,
		"/tokens":                        (*visit).tokensPage,
		"/token/{token}":                 (*visit).tokenPage,
		"/bridge":                        (*visit).bridge,
		"/lost":                          (*visit).lost,
		"/actions":                       (*visit).actions,
		"/":                              func(*visit) error { return notFound("There is no page at this address.") },
	} {
		mux.HandleFunc("GET "+pattern, func(w http.ResponseWriter, r *http.Request) { e.serve(w, r, fill) })
	}
	mux.HandleFunc("GET /coverage", e.serveCoverage)
	for _, name := range []string{"style.css", "icon.svg"} {
		mux.HandleFunc("GET /assets/"+name, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Cache-Control", "max-age=300")
			http.ServeFileFS(w, r, assets, "assets/"+name)
		})
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		timeout := pageTimeout
		if strings.HasSuffix(r.URL.Path, ".csv") {
			timeout = downloadTimeout
		}
		ctx, cancel := context.WithTimeout(r.Context(), timeout)
		defer cancel()
		mux.ServeHTTP(w, r.WithContext(ctx))
	}), nil
}

// serve fills a page from one snapshot of the index. It releases the snapshot before
// it sends the page.
func (e *explorer) serve(w http.ResponseWriter, r *http.Request, fill func(*visit) error) {
	db := e.reader.Database()
	v := &visit{site: e, ctx: r.Context(), request: r, net: db.Network}
	section, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	v.page = page{Network: db.Network.Name, Menu: menu(section)}
	err := db.Read(v.ctx, func(q sqlstore.Querier) error {
		if err := v.begin(db, q); err != nil {
			return err
		}
		err := fill(v)
		return cmp.Or(v.failed, err)
	})
	if err == nil && v.afterwards != nil {
		err = v.afterwards()
	}
	status := http.StatusOK
	if err != nil {
		why := e.refusalOf(r, err)
		status = why.status
		v.page = page{Network: v.page.Network, Menu: v.page.Menu, Query: v.page.Query, Limits: v.page.Limits, Title: why.title, Problem: why.text}
		if advice, ok := errors.AsType[advised](err); ok {
			v.page.WayOut = advice.wayOut
		}
	} else if v.redirect != "" {
		http.Redirect(w, r, v.redirect, http.StatusSeeOther)
		return
	} else if v.download != nil {
		if err := v.download(w); err != nil {
			// The status has gone out. Cutting the connection makes the client report a failure.
			e.log.Warn(r.Pattern + ": " + err.Error())
			panic(http.ErrAbortHandler)
		}
		return
	}
	var body bytes.Buffer
	if err := e.template.Execute(&body, &v.page); err != nil {
		http.Error(w, e.refusalOf(r, err).text, http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-cache")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // it fails only if the visitor has left
}
