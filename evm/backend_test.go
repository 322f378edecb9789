package evm

import bind "github.com/ethereum/go-ethereum/accounts/abi/bind/v2"

var _ bind.Backend = (*Client)(nil)
