package journal

import (
	"context"
	"errors"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// refuseFork keeps an action from being signed for a live network while the API is that of a
// fork of mainnet. The signature would be stored, and a later resume could send it for real.
// Any other failure is left for the action's own request to meet.
func (s *Sender) refuseFork(ctx context.Context) error {
	if n := s.Core.Network(); n.IsDevnet() || web.IsPublic(n.API) {
		return nil
	}
	if _, err := s.Core.Time(endpoint.Hurry(ctx)); errors.Is(err, web.ErrFork) {
		return err
	}
	return nil
}
