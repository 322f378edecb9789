package s3

import (
	"context"
	"errors"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	awss3 "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
)

// Head implements indexer.Source. It takes three listings the first time, and
// one after that, unless the head has left its folder.
func (s *Source) Head(ctx context.Context) (uint64, error) {
	known := s.head.Load()
	if known != 0 {
		head, err := s.highest(ctx, s.bucket.Prefix+path.Dir(archive.Key(known+1))+"/", 0)
		if err != nil {
			return 0, err
		}
		if head == 0 || head%1000 != 0 {
			s.head.Store(max(known, head))
			return max(known, head), nil
		}
	}
	head, err := s.highest(ctx, s.bucket.Prefix, 2)
	if err == nil && head == 0 {
		err = indexer.Permanent(errors.New("it holds no blocks in the archive's layout, such as " + archive.Key(6123)))
	}
	s.head.Store(head)
	return head, err
}

// highest returns the highest block that lies depth folders below prefix. S3
// lists keys as text, where 9000 comes after 10000, so it compares numbers.
func (s *Source) highest(ctx context.Context, prefix string, depth int) (uint64, error) {
	var head uint64
	var folders []uint64
	pages := awss3.NewListObjectsV2Paginator(s.bucket.Client, &awss3.ListObjectsV2Input{
		Bucket: &s.bucket.Name, Prefix: &prefix, Delimiter: aws.String("/"), RequestPayer: types.RequestPayerRequester,
	})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return 0, classify(err)
		}
		for _, object := range page.Contents {
			if n, ok := archive.Number(path.Base(aws.ToString(object.Key))); ok {
				head = max(head, n)
			}
		}
		for _, folder := range page.CommonPrefixes {
			name := strings.TrimSuffix(strings.TrimPrefix(aws.ToString(folder.Prefix), prefix), "/")
			if n, err := strconv.ParseUint(name, 10, 63); err == nil {
				folders = append(folders, n)
			}
		}
	}
	if depth == 0 {
		return head, nil
	}
	slices.Sort(folders)
	for _, folder := range slices.Backward(folders) {
		if head, err := s.highest(ctx, prefix+strconv.FormatUint(folder, 10)+"/", depth-1); err != nil || head != 0 {
			return head, err
		}
	}
	return 0, nil
}
