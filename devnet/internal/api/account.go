package api

import "github.com/ethereum/go-ethereum/common"

type evmUserModify struct {
	typed
	UsingBigBlocks bool `json:"usingBigBlocks"`
}

func (a evmUserModify) run(c *signed) error {
	c.Edit(c.user).BigBlocks = a.UsingBigBlocks
	return nil
}

type approveAgent struct {
	Address common.Address `json:"agentAddress"`
	Name    string         `json:"agentName,omitempty"`
}

func (a approveAgent) run(c *signed) error { return c.ApproveAgent(c.user, a.Address, a.Name) }

type userSetAbstraction struct {
	User        common.Address `json:"user"`
	Abstraction string         `json:"abstraction"`
}

func (a userSetAbstraction) run(c *signed) error {
	return c.ChooseMode(c.user, a.User, a.Abstraction)
}
