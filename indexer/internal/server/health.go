package server

import (
	"context"
	"errors"
	"time"

	"github.com/hlevm/hlevm/indexer/internal/metrics"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

func (s *Server) health(ctx context.Context) (h metrics.Health) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	err := s.db.Read(ctx, func(q sqlstore.Querier) error {
		if err := q.QueryRowContext(ctx, `SELECT `+headSQL).Scan(&h.Latest); err != nil {
			return err
		}
		newest, err := sqlstore.Newest(ctx, q)
		if newest.Time != 0 {
			h.LatestTime = time.Unix(newest.Time, 0)
		}
		return err
	})
	if err != nil {
		s.options.Log.Warn("health check: " + err.Error())
		h.Err = errors.New("the database cannot be read; the server's log says why")
	}
	return h
}
