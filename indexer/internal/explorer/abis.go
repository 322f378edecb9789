package explorer

import (
	"encoding/json"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/abibook"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// knownABIs are the ABIs that the index was given, and the standard ones.
type knownABIs struct {
	*abibook.Book
	revision string
	// names has what the index's owner calls some contracts.
	names map[common.Address]string
	// bound has one address of each ABI that is tied to its addresses, by which anyError finds that ABI.
	bound []common.Address
}

// readABIs sets v.abis. The ABIs are parsed again only after they have changed.
func (v *visit) readABIs() error {
	revision, err := sqlstore.ABIsRevision(v.ctx, v.q)
	if v.abis = v.site.abis.Load(); err != nil || v.abis != nil && v.abis.revision == revision {
		return err
	}
	known := &knownABIs{revision: revision, names: map[common.Address]string{}}
	if known.Book, err = abibook.New(); err != nil {
		return err
	}
	stored, err := sqlstore.ABIs(v.ctx, v.q)
	if err != nil {
		return err
	}
	// Of an ABI that an older release was given, only the events are left.
	for _, spec := range v.layout.Events {
		file, err := json.Marshal([]events.Definition{spec.Event})
		if err != nil {
			return err
		}
		stored = append(stored, sqlstore.StoredABI{Addresses: spec.Addresses, ABI: file})
	}
	for _, a := range stored {
		shared := a.OfProject || len(a.Addresses) == 0
		// The index checks only the entries that get a table. A mistake in another must not break every page.
		if err := known.Add(a.ABI, a.Addresses, shared); err != nil {
			v.site.log.Warn(fmt.Sprintf("the explorer cannot decode with the ABI %.60s: %v", a.Name, err))
		}
		if a.Name == "" {
			continue
		}
		for _, address := range a.Addresses {
			known.names[address] = clip(a.Name)
		}
		if !shared {
			known.bound = append(known.bound, a.Addresses[0])
		}
	}
	v.abis = known
	v.site.abis.Store(known)
	return nil
}

// anyError decodes an error with any ABI, since a contract passes on those of the ones that it calls.
func (k *knownABIs) anyError(at common.Address, data []byte) *abibook.Decoded {
	decoded := k.Error(at, data)
	for i := 0; decoded == nil && i < len(k.bound); i++ {
		decoded = k.Error(k.bound[i], data)
	}
	return decoded
}

// decoded shows a call, an event or an error by its name and its arguments.
func (v *visit) decoded(d *abibook.Decoded) cell {
	return append(cell{{Text: clip(d.Name), Class: "member"}}, v.fields(d.Args)...)
}

// folded hides raw bytes under a heading, where their meaning is shown already.
func folded(heading string, lines ...span) span {
	s := span{Fold: heading, Class: "code data"}
	for i, line := range lines {
		if i > 0 {
			s.Text += " "
		}
		s.Text += line.Text
	}
	return s
}
