package journal

import (
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
)

// VersionKind says where a version of a step comes from.
type VersionKind string

// The kinds of version.
const (
	Original VersionKind = "original" // the transaction that was signed first
	Bump     VersionKind = "bump"     // the same call with a higher fee
	Cancel   VersionKind = "cancel"   // a transfer of nothing from the signer to itself
	SpeedUp  VersionKind = "speed-up" // the same call, made by another tool
)

// Version is one of the transactions that share an EVM step's nonce. The chain takes
// each nonce once, so at most one of them is ever mined.
type Version struct {
	Kind   VersionKind `json:"kind"`
	TxHash common.Hash `json:"txHash"`
	Signed time.Time   `json:"signed"` // for a SpeedUp, when it was found
	Mined  bool        `json:"mined,omitempty"`

	id      int64 // zero until it is stored
	payload []byte
	receipt *types.Receipt
}

func newVersion(kind VersionKind, tx *types.Transaction) (Version, error) {
	payload, err := tx.MarshalBinary()
	return Version{Kind: kind, TxHash: tx.Hash(), Signed: time.Now().UTC(), payload: payload}, err
}

func (v Version) decode() (*types.Transaction, error) {
	tx := new(types.Transaction)
	if err := tx.UnmarshalBinary(v.payload); err != nil {
		return nil, fmt.Errorf("the journal's copy is damaged: %w", err)
	}
	return tx, nil
}

// versions returns Versions, or the original alone if nothing has replaced it.
func (s Step) versions() []Version {
	if len(s.Versions) > 0 {
		return s.Versions
	}
	return []Version{{Kind: Original, TxHash: s.TxHash, Signed: s.Signed, Mined: s.Receipt != nil, payload: s.payload, receipt: s.Receipt}}
}

// newest returns the version that is sent.
func (s Step) newest() Version {
	all := s.versions()
	return all[len(all)-1]
}

func (s Step) has(hash common.Hash) bool {
	return slices.ContainsFunc(s.versions(), func(v Version) bool { return v.TxHash == hash })
}

// inBlock reports whether any version has a receipt.
func (s Step) inBlock() bool {
	return slices.ContainsFunc(s.versions(), func(v Version) bool { return v.Mined })
}

// cancelling reports whether a cancel has been signed for the step, whatever became of it.
func (s Step) cancelling() bool {
	return slices.ContainsFunc(s.Versions, func(v Version) bool { return v.Kind == Cancel })
}

// setMined gives a version its receipt, and adds the version if the step lacks it.
// Unless it is a cancel, it becomes the step's own transaction. So whoever reads a
// step's TxHash and Receipt need know nothing of versions.
func (s *Step) setMined(v Version, receipt *types.Receipt) {
	if !s.has(v.TxHash) {
		s.Versions = append(s.versions(), v)
	}
	for i := range s.Versions {
		if s.Versions[i].TxHash == v.TxHash {
			s.Versions[i].Mined, s.Versions[i].receipt = true, receipt
		}
	}
	if v.Kind != Cancel {
		s.TxHash, s.payload, s.Receipt = v.TxHash, v.payload, receipt
	}
}
