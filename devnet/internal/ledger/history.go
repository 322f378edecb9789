package ledger

import "github.com/ethereum/go-ethereum/common"

// stakingChange is the one field in the delta of an entry of delegatorHistory.
type stakingChange struct {
	Validator    *common.Address `json:"validator,omitempty"`
	Amount       string          `json:"amount"`
	IsUndelegate *bool           `json:"isUndelegate,omitempty"`
	Phase        string          `json:"phase,omitempty"`
}

func (l *Ledger) recordStaking(user common.Address, kind string, wei uint64, change stakingChange) {
	a := l.Edit(user)
	change.Amount = l.Token(l.Network.HYPE).Text(wei)
	a.StakingHistory = append(a.StakingHistory, Update{l.Now().UnixMilli(), l.hash, map[string]stakingChange{kind: change}})
}
