// Package hypercore is a typed client for HyperCore's /info and /exchange:
// tokens and their links to the EVM, exact amounts, account state, and signed
// actions.
//
// Signing and sending are separate steps. Sending the same signed request again
// is safe, and signing the same action again pays twice; package journal keeps
// to that rule across crashes.
package hypercore
