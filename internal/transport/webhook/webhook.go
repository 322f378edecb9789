// Package webhook posts events to a user's URL, signed in the Standard Webhooks format.
//
// It keeps no queue. Send returns only when the receiver has the event, so a caller that
// sends from one goroutine, and stores its place after each Send, delivers in order and at
// least once, and uses no more memory while the receiver is down.
package webhook

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/internal/version"
)

// SecretVariable is the environment variable that holds the signing secret.
const SecretVariable = "HLEVM_WEBHOOK_SECRET"

const (
	// shortestKey is the least that the format allows, in bytes.
	shortestKey = 24
	requestTime = 20 * time.Second
	// readOfReply is how much of a reply is read, so that its connection can be used again.
	readOfReply = 64 << 10
)

// Sender posts to one URL.
type Sender struct {
	// Backoff spaces the attempts. Set it before the first Send.
	Backoff retry.Backoff

	url    string
	signer *standardwebhooks.Webhook
	client *http.Client
	log    *slog.Logger
}

// FromEnv is New with the secret in SecretVariable.
func FromEnv(target string, log *slog.Logger) (*Sender, error) {
	return New(target, os.Getenv(SecretVariable), log)
}

// New returns a sender. The secret is "whsec_" and a key in base64, and the prefix may be
// left out. log, if it is not nil, gets a record of each failed attempt.
func New(target, secret string, log *slog.Logger) (*Sender, error) {
	if err := web.CheckURL(target); err != nil {
		return nil, fmt.Errorf("the webhook is %w", err)
	}
	const makeOne = `make one with: echo "whsec_$(openssl rand -base64 32)"`
	secret = strings.TrimSpace(secret)
	key, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(secret, "whsec_"))
	switch {
	case secret == "":
		return nil, fmt.Errorf("a webhook needs a secret in %s, which the receiver also has; %s", SecretVariable, makeOne)
	case err != nil || len(key) < shortestKey:
		return nil, fmt.Errorf("the webhook's secret (%s) is not whsec_ and at least %d bytes in base64; %s", SecretVariable, shortestKey, makeOne)
	}
	signer, err := standardwebhooks.NewWebhookRaw(key)
	if err != nil {
		return nil, err
	}
	client := web.NewClient(requestTime)
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Sender{
		Backoff: retry.Backoff{First: 250 * time.Millisecond, Max: time.Minute},
		url:     target, signer: signer, client: client, log: cmp.Or(log, slog.New(slog.DiscardHandler)),
	}, nil
}

// String returns the URL without its secrets.
func (s *Sender) String() string { return web.Redact(s.url) }

// Close closes the idle connections.
func (s *Sender) Close() { s.client.CloseIdleConnections() }

// validID has no full stop, since that separates the signed fields.
var validID = regexp.MustCompile(`^[A-Za-z0-9_:-]{1,256}$`)

// Send posts a JSON body until the receiver answers with a status from 200 to 299, or ctx
// ends. Each attempt has the same id, by which the receiver knows a repeat, and a fresh
// timestamp. An id is up to 256 letters, digits and the characters _ : -.
func (s *Sender) Send(ctx context.Context, id string, body []byte) error {
	if !validID.MatchString(id) {
		return fmt.Errorf("%.80q is not a webhook's id: want up to 256 letters, digits and the characters _ : -", id)
	}
	attempts := 0
	err := retry.Do(ctx, func() error { attempts++; return s.post(ctx, id, body) }, func(err error, attempt int) (time.Duration, bool) {
		wait := s.Backoff.Delay(attempt)
		if status, ok := errors.AsType[*web.StatusError](err); ok {
			wait = max(wait, status.RetryAfter)
		}
		s.log.Warn("the webhook did not take an event", "url", s.String(), "id", id, "error", err.Error(), "retry", wait.Round(time.Millisecond).String())
		return wait, true
	})
	if err != nil {
		return fmt.Errorf("%s did not take event %s (%v): %w", s, id, err, ctx.Err()) //nolint:errorlint // the context ended the attempts
	}
	if attempts > 1 {
		s.log.Info("the webhook takes events again", "url", s.String())
	}
	return nil
}

func (s *Sender) post(ctx context.Context, id string, body []byte) error {
	now := time.Now()
	signature, err := s.signer.Sign(id, now, body)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url, bytes.NewReader(body))
	if err != nil {
		return web.CheckURL("")
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", version.Agent())
	request.Header.Set(standardwebhooks.HeaderWebhookID, id)
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	reply, err := s.client.Do(request)
	if err != nil {
		return errors.New(web.Scrub(web.WithoutURL(err).Error(), s.url))
	}
	defer reply.Body.Close()
	_, _ = io.CopyN(io.Discard, reply.Body, readOfReply) // only the status counts
	if reply.StatusCode/100 == 2 {
		return nil
	}
	// The reply's text and its Location are left out, since they may quote the URL.
	status := &web.StatusError{Code: reply.StatusCode, RetryAfter: web.RetryAfter(reply.Header)}
	if reply.StatusCode/100 == 3 {
		status.Body = "redirects are not followed, so give the final URL"
	}
	return status
}
