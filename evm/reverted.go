package evm

// Reverted returns the error for the data that a call reverted with, for a call
// that was run elsewhere than on a node.
func Reverted(data []byte) *RevertError { return &RevertError{Reason: revertReason(data), Data: data} }
