package sqlstore

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/codec/artifact"
)

// A layout has only the events and calls that have tables. The whole ABIs are kept beside it,
// so that a reader can decode every call and error. They decide no row, so no writer reads them.
const (
	abisSetting       = "abis"
	abisDigestSetting = "abis_digest"
)

// StoredABI is an ABI that an index was given, and the contracts that it was given for.
type StoredABI struct {
	Name      string           `json:"name"`
	Addresses []common.Address `json:"addresses,omitempty"`
	OfProject bool             `json:"ofProject,omitempty"`
	ABI       json.RawMessage  `json:"abi"`
}

// ABIs returns the stored ABIs.
func ABIs(ctx context.Context, q Querier) (list []StoredABI, err error) {
	text, err := setting(ctx, q, abisSetting)
	if err == nil && text != "" {
		err = json.Unmarshal([]byte(text), &list)
	}
	return list, err
}

// ABIsRevision returns a short text that changes whenever the layout or the ABIs do.
func ABIsRevision(ctx context.Context, q Querier) (string, error) {
	values, err := Column[string](ctx, q, `SELECT value FROM settings WHERE name IN ($1, $2) ORDER BY name`, revisionSetting, abisDigestSetting)
	return fmt.Sprint(values), err
}

// saveABIs stores the ABIs in some options. A project replaces the last one's, and an ABI the
// one of the same name and address.
func saveABIs(ctx context.Context, q Querier, options indexer.StoreOptions) error {
	if options.Project == nil && len(options.ABIs) == 0 {
		return nil
	}
	list, err := ABIs(ctx, q)
	if err != nil {
		return err
	}
	var given []StoredABI
	for _, a := range options.ABIs {
		if given = append(given, StoredABI{Name: a.Name, ABI: a.JSON}); a.Address != nil {
			given[len(given)-1].Addresses = []common.Address{*a.Address}
		}
	}
	if options.Project != nil {
		list = slices.DeleteFunc(list, func(a StoredABI) bool { return a.OfProject })
		for _, c := range options.Project.Contracts {
			given = append(given, StoredABI{c.Name, c.Addresses, true, c.ABI})
		}
	}
	for _, a := range given {
		if len(a.ABI) == 0 {
			continue
		}
		if a.ABI, err = artifact.ABI(a.ABI); err != nil {
			return fmt.Errorf("the ABI %s: %w", a.Name, err)
		}
		list = append(slices.DeleteFunc(list, func(b StoredABI) bool {
			return a.Name == b.Name && a.OfProject == b.OfProject && slices.Equal(a.Addresses, b.Addresses)
		}), a)
	}
	text, err := json.Marshal(list)
	if err != nil {
		return err
	}
	text = bytes.ToValidUTF8(text, []byte("\ufffd"))
	digest := fmt.Sprintf("%x", sha256.Sum256(text))
	if old, err := setting(ctx, q, abisDigestSetting); err != nil || old == digest {
		return err
	}
	if err := setSetting(ctx, q, abisSetting, string(text)); err != nil {
		return err
	}
	return setSetting(ctx, q, abisDigestSetting, digest)
}
