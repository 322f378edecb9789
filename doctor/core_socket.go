package doctor

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/gorilla/websocket"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/socket"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// push is a message of the WebSocket.
type push struct {
	Channel string          `json:"channel"`
	Data    json.RawMessage `json:"data,omitempty"`
}

// A subscription to a ledger and a ping are answered on these channels.
var awaitedChannels = []string{"userNonFundingLedgerUpdates", "subscriptionResponse", "pong"}

func onChannel(pushes []push, channel string) int {
	return slices.IndexFunc(pushes, func(p push) bool { return p.Channel == channel })
}

// missingChannel returns an awaited channel that has had no message, or "".
func missingChannel(pushes []push) string {
	for _, channel := range awaitedChannels {
		if onChannel(pushes, channel) < 0 {
			return channel
		}
	}
	return ""
}

const adviceNoSocket = "All but hlevm core subscribe still works by polling, and hlevm watch reports later. For pushes, close other programs' WebSockets, or name an API that has one."

func checkSocket(ctx context.Context, e *env) verdict {
	request := fmt.Appendf(nil, `[{"method":"subscribe","subscription":%s},{"method":"ping"}]`, hypercore.LedgerSubscription(e.user()))
	reply, err := web.Post(ctx, e.tape.client(toSocket), e.net.API, request)
	var pushes []push
	if err == nil {
		err = json.Unmarshal(reply, &pushes)
	}
	if err != nil {
		return unsure("the WebSocket: %v", err).advise(adviceNoSocket)
	}
	if at := onChannel(pushes, "error"); at >= 0 {
		return unsure("the WebSocket refused the subscription: %s", pushes[at].Data).advise(adviceNoSocket)
	}
	if channel := missingChannel(pushes); channel != "" {
		return failed("a subscription and a ping got no answer on the channel %s", channel)
	}
	first := pushes[onChannel(pushes, awaitedChannels[0])]
	snapshot, err := hypercore.Message{Channel: first.Channel, Data: first.Data}.Ledger()
	switch {
	case err != nil:
		return failed("%v", err)
	case !snapshot.Snapshot || snapshot.User != e.user():
		return failed("the first message is no snapshot of the ledger of %s", e.user())
	}
	ledger, err := e.recentLedger(ctx, e.now())
	if err != nil {
		return fromError(err)
	}
	// Either list may be cut within a millisecond, so only what lies inside both is compared.
	compared := 0
	for _, u := range snapshot.Updates {
		if len(ledger) == 0 || !u.Time.After(snapshot.Updates[0].Time) || u.Time.Before(ledger[0].Time) || !u.Time.Before(ledger[len(ledger)-1].Time) {
			continue
		}
		if !slices.ContainsFunc(ledger, func(other hypercore.LedgerUpdate) bool { return other.ID == u.ID }) {
			return failed("the snapshot has a %s with hash %s, which /info does not show in that form", u.Type, u.Hash)
		}
		compared++
	}
	return passed("a subscription and a ping are answered; the snapshot has %s, of which %d could be compared with /info",
		some(len(snapshot.Updates), "update"), compared)
}

// maxPushes is the most messages that a talk reads.
const maxPushes = 100

// talk sends an exchange's messages over the WebSocket, and keeps what comes until every
// awaited channel has answered, the server reports an error, or it stops sending.
func (l *live) talk(ctx context.Context, api string, x *exchange) error {
	var requests []json.RawMessage
	if err := json.Unmarshal(x.Request, &requests); err != nil {
		return err
	}
	dialer, err := socket.NewDialer(api, l.http)
	if err != nil {
		return err
	}
	ws, err := dialer.Dial(ctx)
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	defer ws.Close()
	defer context.AfterFunc(ctx, func() { ws.Close() })()
	for _, request := range requests {
		if err := ws.WriteMessage(websocket.TextMessage, request); err != nil {
			return err
		}
	}
	var pushes []push
	for read := 0; read < maxPushes && missingChannel(pushes) != "" && onChannel(pushes, "error") < 0; read++ {
		_, message, err := ws.ReadMessage()
		if errors.Is(err, websocket.ErrReadLimit) {
			return errOversized
		}
		// The server may close a connection at any time, so only its silence shows a fault.
		if err != nil && (ctx.Err() == nil || len(pushes) == 0 || !time.Now().Before(l.deadline)) {
			return cmp.Or(ctx.Err(), err)
		}
		if err != nil {
			break
		}
		var p push
		if json.Unmarshal([]byte(strings.ToValidUTF8(dialer.Scrub(string(message)), "?")), &p) == nil && onChannel(pushes, p.Channel) < 0 {
			pushes = append(pushes, p)
		}
	}
	reply, err := json.Marshal(pushes)
	if err != nil {
		return err
	}
	reply, _ = compactJSON(reply)
	if !l.keep(len(reply)) {
		return errOversized
	}
	x.Status, x.Reply = http.StatusOK, reply
	return nil
}
