package indexer

import "context"

// beside runs some work in a goroutine beside the pipeline. stop cancels the work's context,
// and waits for it to return.
func beside(ctx context.Context, work func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		work(ctx)
	}()
	return func() {
		cancel()
		<-done
	}
}
