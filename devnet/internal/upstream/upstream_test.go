package upstream

import (
	"context"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/transport/web"
)

func TestAReadWaitsOutARateLimit(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		read := func(status int, lasts time.Duration) (time.Duration, error) {
			u, began := &Upstream{ctx: t.Context()}, time.Now()
			u.read(func(context.Context) error {
				if time.Since(began) < lasts {
					return &web.StatusError{Code: status}
				}
				return nil
			})
			return time.Since(began), u.TakeFailure()
		}
		_, err := read(http.StatusTooManyRequests, time.Minute)
		require.NoError(t, err)
		waited, err := read(http.StatusTooManyRequests, time.Hour)
		require.ErrorContains(t, err, "429")
		require.Equal(t, readTime, waited)
		waited, err = read(http.StatusForbidden, time.Minute)
		require.ErrorContains(t, err, "403")
		require.Zero(t, waited)
	})
}
