// Package evm reads from HyperEVM and sends transactions to it, within the
// official RPC's limits: 100 requests a minute, 20 calls a batch, the latest
// state only, 8 pending nonces an account, and two sizes of block.
package evm
