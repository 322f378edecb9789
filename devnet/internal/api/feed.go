package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/network"
)

// snapshotSize is how many past updates a new subscriber gets. The real number is not
// documented, so this one is small, to expose a client that relies on it.
const snapshotSize = 100

type subscription struct {
	Type string         `json:"type"`
	User common.Address `json:"user,omitzero"`
	Dex  string         `json:"dex,omitempty"`
}

// feed is a subscription, and what has been sent of it.
type feed struct {
	subscription
	sent  int // entries of a history
	state []byte
}

// answer handles one request. Its errors are worded as clients expect the real API's.
func (s *Sockets) answer(c *socketClient, message []byte) {
	var request struct {
		Method       string          `json:"method"`
		Subscription json.RawMessage `json:"subscription,omitempty"`
	}
	var sub subscription
	err := json.Unmarshal(message, &request)
	if err == nil && request.Method == "ping" {
		c.send("pong", nil)
		return
	}
	if err == nil && request.Method == "post" {
		c.send("error", fmt.Sprintf("%v: %s", ledger.NotSimulated("post requests over the WebSocket"), message))
		return
	}
	if err != nil || request.Method != "subscribe" && request.Method != "unsubscribe" || decode(request.Subscription, &sub) != nil ||
		served(sub.Type) && sub.Type != midsFeed && requireFields([]byte(needsUser), request.Subscription) != nil {
		c.send("error", "Error parsing JSON into valid websocket request: "+string(message))
		return
	}
	s.node.Lock()
	defer s.node.Unlock()
	at := slices.IndexFunc(c.feeds, func(f *feed) bool { return f.subscription == sub })
	switch subscribe := request.Method == "subscribe"; {
	case subscribe == (at >= 0):
		c.send("error", fmt.Sprintf("Already %sd: %s", request.Method, request.Subscription))
	case !subscribe:
		c.feeds = slices.Delete(c.feeds, at, at+1)
		c.send("subscriptionResponse", request)
	default:
		if refusal := s.refusal(c, sub); refusal != "" {
			c.send("error", fmt.Sprintf("%s: %s", refusal, message))
			return
		}
		c.send("subscriptionResponse", request)
		s.start(c, sub)
	}
}

// refusal returns why a subscription is not taken, or "".
func (s *Sockets) refusal(c *socketClient, sub subscription) string {
	if !served(sub.Type) {
		return ledger.NotSimulated(fmt.Sprintf("the subscription %q", sub.Type)).Error()
	}
	if _, err := s.query(sub).dex(); err != nil {
		return "Invalid subscription"
	}
	count, users := 1, map[common.Address]bool{sub.User: true}
	for _, other := range s.clients {
		if s.limits || other == c {
			count += len(other.feeds)
			for _, f := range other.feeds {
				users[f.User] = true
			}
		}
	}
	delete(users, common.Address{})
	switch {
	case count > network.SocketSubscriptions:
		return fmt.Sprintf("Cannot subscribe to more than %d channels", network.SocketSubscriptions)
	case s.limits && len(users) > network.SocketUsers:
		return fmt.Sprintf("Cannot track more than %d total users", network.SocketUsers)
	}
	return ""
}

func (s *Sockets) query(sub subscription) query {
	return query{Ledger: s.node.Core, User: sub.User, Dex: sub.Dex}
}

// start adds a feed, and sends its first message if it has one.
func (s *Sockets) start(c *socketClient, sub subscription) {
	f := &feed{subscription: sub}
	c.feeds = append(c.feeds, f)
	if h, ok := historyFeeds[sub.Type]; ok {
		q := s.query(sub)
		f.sent = h.length(q.Account(sub.User))
		if h.snapshot {
			c.send(h.channel, h.since(q, max(0, f.sent-snapshotSize), true))
		}
	}
	s.pushState(c, f)
}

// pushHistories sends every new entry of a history. The node is locked.
func (s *Sockets) pushHistories() {
	for _, c := range s.clients {
		for _, f := range c.feeds {
			if h, ok := historyFeeds[f.Type]; ok {
				length := h.length(s.node.Core.Account(f.User))
				if length > f.sent {
					c.send(h.channel, h.since(s.query(f.subscription), f.sent, false))
				}
				f.sent = length
			}
		}
	}
}

func (s *Sockets) pushStates(c *socketClient) {
	s.node.Lock()
	defer s.node.Unlock()
	for _, f := range c.feeds {
		s.pushState(c, f)
	}
}

// pushState sends a state if anything but its timestamp has changed.
func (s *Sockets) pushState(c *socketClient, f *feed) {
	stateAt, ok := stateFeeds[f.Type]
	if !ok {
		return
	}
	q := s.query(f.subscription)
	if state, _ := json.Marshal(stateAt(q, 0)); !bytes.Equal(state, f.state) {
		f.state = state
		c.send(f.Type, stateAt(q, q.Now().UnixMilli()))
	}
}
