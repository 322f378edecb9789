package doctor

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/internal/version"
)

// The limits of a run.
const (
	runTime     = 50 * time.Second
	requestTime = 8 * time.Second // the official RPC gives up on a query after 5
	// maxTimeouts is how many requests in a row may time out before an endpoint is given up.
	maxTimeouts = 2

	// maxRequests and maxWeight leave a little of a minute's public limits to other programs.
	maxRequests = 90
	maxWeight   = 1000

	maxReply    = 16 << 20
	maxRecorded = 48 << 20
	maxText     = 4096
)

// live answers requests from the network, within the limits of a run.
type live struct {
	http     *http.Client
	deadline time.Time

	mu       sync.Mutex
	spent    map[budget]int
	timeouts map[string]timeouts // by endpoint
	kept     int
}

// timeouts are those of an endpoint since its last reply.
type timeouts struct {
	inARow int
	last   time.Time
}

// budget names a rate limit. RPCs on one host share theirs.
type budget struct {
	host string
	api  bool
}

func newLive(client *http.Client, started time.Time) *live {
	return &live{http: cmp.Or(client, web.NewClient(0)), deadline: started.Add(runTime), spent: map[budget]int{}, timeouts: map[string]timeouts{}}
}

func (l *live) answer(request *http.Request, x *exchange) {
	b := budget{request.URL.Host, x.Endpoint == toAPI}
	x.Sent = time.Now().UTC()
	defer func() { x.Received = time.Now().UTC() }()
	if x.Lost = l.admit(b, x); x.Lost != nil {
		return
	}
	ctx, cancel := context.WithTimeout(request.Context(), min(requestTime, time.Until(l.deadline)))
	defer cancel()
	exchange := l.post
	if x.Endpoint == toSocket {
		exchange = l.talk
	}
	if err := exchange(ctx, request.URL.String(), x); err != nil {
		x.Status, x.Lost = 0, l.loss(err, request.URL.String())
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.spent[b] += x.replyWeight()
	switch t := l.timeouts[x.Endpoint]; {
	case x.Lost == nil || x.Lost.Cause != timedOut:
		delete(l.timeouts, x.Endpoint)
	case !x.Sent.Before(t.last): // one stall counts once, however many lanes it catches
		l.timeouts[x.Endpoint] = timeouts{t.inARow + 1, time.Now()}
	}
}

// admit charges a request to its budget, or says why it is not made.
func (l *live) admit(b budget, x *exchange) *lostError {
	l.mu.Lock()
	defer l.mu.Unlock()
	most, cost := maxRequests, x.requestWeight()
	if b.api {
		most = maxWeight
	}
	switch {
	case !time.Now().Before(l.deadline):
		return errOutOfTime
	case l.timeouts[x.Endpoint].inARow >= maxTimeouts:
		return &lostError{Cause: withheld, Detail: "not asked, since the endpoint has stopped answering"}
	case l.spent[b]+cost > most:
		return errOverBudget
	}
	l.spent[b] += cost
	return nil
}

var (
	errOutOfTime = &lostError{
		Cause: withheld, Detail: fmt.Sprintf("the run's %v were used up", runTime),
		Advice: "The endpoints answer too slowly for one run. Test fewer sources at a time, or name faster endpoints.",
	}
	errOverBudget = &lostError{
		Cause: withheld, Detail: "not asked, so as to stay within the public rate limit",
		Advice: "Test one RPC of a host at a time. One that takes only small batches may need more requests than a run makes.",
	}
	errOversized = &lostError{
		Cause: oversized, Detail: fmt.Sprintf("the reply is over %d MiB, or the run's replies are over %d MiB", maxReply>>20, maxRecorded>>20),
		Advice: "Test fewer sources at a time.",
	}
)

// keep reports whether the recording has room for some more bytes, and takes it.
func (l *live) keep(size int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if size > maxReply || l.kept+size > maxRecorded {
		return false
	}
	l.kept += size
	return true
}

// post makes the request. Of the reply it keeps the status, the date and the body,
// without the URL's secrets. No other header is kept, since any may hold one.
func (l *live) post(ctx context.Context, target string, x *exchange) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target, bytes.NewReader(x.Request))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", version.Agent())
	reply, err := l.http.Do(request)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(io.LimitReader(reply.Body, maxReply+1))
	if err != nil {
		return err
	}
	if len(body) > maxReply {
		return errOversized
	}
	text := strings.ToValidUTF8(web.Scrub(string(body), target), "?")
	compact, isJSON := compactJSON([]byte(text))
	switch {
	case !isJSON:
		x.Text = strings.ToValidUTF8(text[:min(len(text), maxText)], "")
	case l.keep(len(compact)):
		x.Reply = compact
	default:
		return errOversized
	}
	x.Status = reply.StatusCode
	if date, err := http.ParseTime(reply.Header.Get("Date")); err == nil {
		x.Date = date.UTC()
	}
	return nil
}

// compactJSON returns JSON in the form that it has after a report is saved and loaded.
func compactJSON(text []byte) (_ json.RawMessage, ok bool) {
	var compact bytes.Buffer
	// A report nests the reply further, and a parser limits the depth.
	if json.Compact(&compact, text) != nil || !json.Valid(slices.Concat([]byte("[[[["), text, []byte("]]]]"))) {
		return nil, false
	}
	return compact.Bytes(), true
}

func (l *live) loss(err error, target string) *lostError {
	if lost, ok := errors.AsType[*lostError](err); ok {
		return lost
	}
	err = web.WithoutURL(err)
	detail := fmt.Sprintf("%.300s", strings.ToValidUTF8(web.Scrub(err.Error(), target), "?"))
	switch {
	case !time.Now().Before(l.deadline):
		return &lostError{Cause: timedOut, Detail: errOutOfTime.Detail, Advice: errOutOfTime.Advice}
	case errors.Is(err, context.DeadlineExceeded):
		return &lostError{Cause: timedOut, Detail: fmt.Sprintf("no reply within %v", requestTime)}
	case fault.Of(err) == fault.Passing:
		return &lostError{Cause: broken, Detail: detail}
	}
	return &lostError{Cause: unreachable, Detail: detail}
}

func (x *exchange) infoType() string {
	var query struct{ Type string }
	if x.Endpoint == toAPI {
		_ = json.Unmarshal(x.Request, &query) // a request without a type has the usual weight
	}
	return query.Type
}

// requestWeight is what a request takes from its endpoint's rate limit.
func (x *exchange) requestWeight() int {
	if x.Endpoint != toAPI {
		return 1
	}
	return endpoint.InfoWeight(x.infoType())
}

// replyWeight is what a long ledger takes besides.
func (x *exchange) replyWeight() int {
	var entries []struct{}
	if x.infoType() != "userNonFundingLedgerUpdates" || json.Unmarshal(x.Reply, &entries) != nil {
		return 0
	}
	return len(entries) / 20
}
