package machine

import "github.com/ethereum/go-ethereum/common"

// This file serves those who have a block's call trees, and do not run it.

// MayBeRead reports whether an address lies where the read precompiles do.
func MayBeRead(address common.Address) bool {
	if address[0]|address[17] != 0 {
		return false
	}
	_, err := readNumber(address)
	return err == nil
}

// Replay has reads that Recorded returned look up one call, and tell their seen of it.
func (r Reads) Replay(caller, address common.Address, input []byte, gas uint64) {
	r.recorded(address, input, frame{caller, gas})
}
