package api

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"sort"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/meter"
)

// query has the fields of every info request.
type query struct {
	*ledger.Ledger `json:"-"`
	meter          *meter.Meter

	Type      string         `json:"type"`
	User      common.Address `json:"user"`
	Source    common.Address `json:"source"`
	Dex       string         `json:"dex"`
	TokenID   string         `json:"tokenId"`
	StartTime int64          `json:"startTime"`
	EndTime   *int64         `json:"endTime"`
	OrderID   orderID        `json:"oid"`
	Builder   common.Address `json:"builder"`
}

type infoType struct {
	weight int
	// needs is a JSON object whose keys are the fields that the request must have.
	needs  string
	answer func(query) (any, error)
}

const needsUser = `{"user":0}`

var infoTypes = map[string]infoType{
	"exchangeStatus":              {2, "", query.status},
	"spotMeta":                    {20, "", query.spotMeta},
	"tokenDetails":                {20, `{"tokenId":0}`, query.tokenDetails},
	"spotClearinghouseState":      {2, needsUser, query.spotState},
	"spotDeployState":             {20, needsUser, query.deployState},
	"outcomeMeta":                 {20, "", query.outcomeMeta},
	"meta":                        {20, "", query.meta},
	"perpDexs":                    {20, "", query.perpDexes},
	"allMids":                     {2, "", query.allMids},
	"clearinghouseState":          {2, needsUser, query.perpState},
	"userNonFundingLedgerUpdates": {20, needsUser, query.updates},
	"userRole":                    {60, needsUser, query.role},
	"userAbstraction":             {20, needsUser, func(q query) (any, error) { return q.Account(q.User).Mode, nil }},
	"userToMultiSigSigners":       {20, needsUser, func(q query) (any, error) { return q.Account(q.User).MultiSig, nil }},
	"preTransferCheck":            {20, `{"user":0,"source":0}`, query.preTransferCheck},
	"userRateLimit":               {20, needsUser, query.rateLimit},
	"extraAgents":                 {20, needsUser, query.extraAgents},
	"metaAndAssetCtxs":            {20, "", query.perpPrices},
	"spotMetaAndAssetCtxs":        {20, "", query.spotPrices},
	"userVaultEquities":           {20, needsUser, query.vaultEquities},
	"delegations":                 {20, needsUser, query.delegations},
	"delegatorSummary":            {20, needsUser, query.delegatorSummary},
	"delegatorHistory":            {20, needsUser, query.stakingHistory},
	"historicalOrders":            {20, needsUser, query.orderHistory},
	"openOrders":                  {20, needsUser, query.openOrders},
	"frontendOpenOrders":          {20, needsUser, query.frontendOpenOrders},
	"orderStatus":                 {2, `{"user":0,"oid":0}`, query.orderStatus},
	"userFills":                   {20, needsUser, query.fills},
	"userFillsByTime":             {20, `{"user":0,"startTime":0}`, query.fillsByTime},
	"maxBuilderFee":               {20, `{"user":0,"builder":0}`, func(q query) (any, error) { return q.Account(q.User).Builders[q.Builder], nil }},
	"borrowLendUserState":         {20, needsUser, query.lendingState},
	"allBorrowLendReserveStates":  {20, "", query.reserveStates},
	"subAccounts":                 {20, needsUser, query.subAccounts},
	"usdcRouting":                 {20, "", func(q query) (any, error) { return q.Routing, nil }},
}

func (s *Server) info(body []byte) ([]byte, error) {
	var q query
	if err := json.Unmarshal(body, &q); err != nil {
		return nil, malformed(err)
	}
	kind, ok := infoTypes[q.Type]
	if !ok {
		return nil, malformed(ledger.NotSimulated(fmt.Sprintf("the info request %q", q.Type)))
	}
	if err := requireFields([]byte(kind.needs), body); err != nil {
		return nil, err
	}
	if !s.Meter.API(q.Type, kind.weight) {
		return nil, errRateLimited
	}
	s.Node.Lock()
	defer s.Node.Unlock()
	q.Ledger, q.meter = s.Node.Core, s.Meter
	answer, err := kind.answer(q)
	if err != nil {
		return nil, err
	}
	return json.Marshal(answer)
}

// errUnknown is the reply to a request about a token or dex that does not exist.
var errUnknown = httpError{http.StatusInternalServerError, "null"}

func (q query) status() (any, error) {
	return struct {
		Special *struct{} `json:"specialStatuses"`
		Time    int64     `json:"time"`
	}{nil, q.Now().UnixMilli()}, nil
}

func (q query) updates() (any, error) {
	const page = 500
	all := q.Account(q.User).Updates
	updates := []ledger.Update{}
	for _, u := range all[sort.Search(len(all), func(i int) bool { return all[i].Time >= q.StartTime }):] {
		if len(updates) == page || q.EndTime != nil && u.Time > *q.EndTime {
			break
		}
		updates = append(updates, u)
	}
	return updates, nil
}

func (q query) role() (any, error) {
	var reply struct {
		Role string `json:"role"`
		Data struct {
			User   common.Address `json:"user,omitzero"`
			Master common.Address `json:"master,omitzero"`
		} `json:"data,omitzero"`
	}
	owner, agent := q.AgentOwner(q.User)
	_, vault := q.Vaults[q.User]
	switch {
	case agent:
		reply.Role, reply.Data.User = "agent", owner
	case q.Account(q.User).Master != common.Address{}:
		reply.Role, reply.Data.Master = "subAccount", q.Account(q.User).Master
	case vault:
		reply.Role = "vault"
	case q.Exists(q.User):
		reply.Role = "user"
	default:
		reply.Role = "missing"
	}
	return reply, nil
}

func (q query) preTransferCheck() (any, error) {
	var fee uint64
	if !q.Exists(q.User) {
		fee++
	}
	if q.Account(q.Source).Owes && q.Source != q.User {
		fee++
	}
	return struct {
		Fee        string `json:"fee"`
		Sanctioned bool   `json:"isSanctioned"`
		Exists     bool   `json:"userExists"`
		HasSent    bool   `json:"userHasSentTx"`
	}{ledger.Decimal(fee, 0), false, q.Exists(q.User), q.Account(q.User).HasSent}, nil
}

func (q query) extraAgents() (any, error) {
	type agent struct {
		Name       string         `json:"name"`
		Address    common.Address `json:"address"`
		ValidUntil int64          `json:"validUntil"`
	}
	const never = math.MaxUint32 * 1000
	agents := []agent{}
	for _, a := range q.Agents(q.User) {
		until := int64(never)
		if !a.Expires.IsZero() {
			until = a.Expires.UnixMilli()
		}
		if a.Name != "" {
			agents = append(agents, agent{a.Name, a.Address, until})
		}
	}
	return agents, nil
}

// nullable returns nil for a zero value, so that it becomes null in JSON.
func nullable[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}
