package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"io/fs"
	"maps"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/hlevm/hlevm/internal/retry"
	"github.com/hlevm/hlevm/internal/s3client"
	"github.com/hlevm/hlevm/internal/s3test"
)

func awsEnv(endpoint, user, password string) []string {
	return []string{"AWS_ENDPOINT_URL=" + endpoint, "AWS_ACCESS_KEY_ID=" + user, "AWS_SECRET_ACCESS_KEY=" + password, "AWS_EC2_METADATA_DISABLED=true"}
}

// slowBucket serves the bucket "blocks" from memory, each request after a delay.
// It shows what latency costs, without a real server's use of the same cores.
type slowBucket struct {
	files map[string][]byte
	delay time.Duration
}

func newSlowBucket(dir string, delay time.Duration) (*slowBucket, error) {
	b := &slowBucket{files: map[string][]byte{}, delay: delay}
	return b, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			b.files[name], err = os.ReadFile(dir + "/" + name)
		}
		return err
	})
}

func (b *slowBucket) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	time.Sleep(b.delay)
	if file, ok := b.files[strings.TrimPrefix(r.URL.Path, "/blocks/")]; ok {
		w.Header().Set("Content-Length", strconv.Itoa(len(file)))
		_, _ = w.Write(file)
		return
	}
	prefix, entries := r.URL.Query().Get("prefix"), map[string]bool{}
	for key := range b.files {
		if rest, ok := strings.CutPrefix(key, prefix); !ok {
		} else if folder, _, inFolder := strings.Cut(rest, "/"); inFolder {
			entries["<CommonPrefixes><Prefix>"+prefix+folder+"/</Prefix></CommonPrefixes>"] = true
		} else {
			entries["<Contents><Key>"+key+"</Key></Contents>"] = true
		}
	}
	fmt.Fprintf(w, "<ListBucketResult>%s</ListBucketResult>", strings.Join(slices.Sorted(maps.Keys(entries)), ""))
}

func freeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

// startMinIO starts the minio on PATH, with an archive in the bucket "blocks".
func (b *bench) startMinIO(ctx context.Context, archive string) (env []string, err error) {
	address, err := freeAddress()
	if err != nil {
		return nil, err
	}
	password := rand.Text()
	server := exec.CommandContext(ctx, "minio", "server", "--quiet", "--address", address, "--certs-dir", b.path("certs"), b.path("minio"))
	server.Env = []string{"HOME=" + b.dir, "MINIO_ROOT_USER=bench", "MINIO_ROOT_PASSWORD=" + password, "MINIO_BROWSER=off", "MINIO_UPDATE=off"}
	if err := server.Start(); err != nil {
		return nil, err
	}
	b.cleanUps = append(b.cleanUps, func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	})
	env = awsEnv("http://"+address, "bench", password)
	for _, variable := range env {
		name, value, _ := strings.Cut(variable, "=")
		if err := os.Setenv(name, value); err != nil {
			return nil, err
		}
	}
	bucket, err := s3client.Open(ctx, "s3://blocks")
	for attempt := 0; err == nil || attempt > 0; attempt++ {
		if _, err = bucket.Client.CreateBucket(ctx, &s3.CreateBucketInput{Bucket: &bucket.Name}); err == nil {
			return env, s3test.Copy(ctx, bucket, "", archive)
		}
		if attempt == 100 || retry.Sleep(ctx, 200*time.Millisecond) != nil {
			break
		}
	}
	return nil, err
}
