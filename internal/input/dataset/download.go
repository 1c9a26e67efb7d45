package dataset

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A publicSet is known by what it parses to, since copies differ in how they write numbers.
type publicSet struct {
	path           string // under the site's address
	rows, features int
	fingerprint    uint64
}

var (
	a9a    = publicSet{"binary/a9a", 32561, 123, 0xb9014a64eb270e5c}
	cadata = publicSet{"regression/cadata", 20640, 8, 0xdbce1a3339f4b28f}
)

// A site is where public sets are downloaded from, and how patiently.
type site struct {
	address  string
	attempts int
	pause    time.Duration // before the second attempt; it then doubles
	stall    time.Duration // with no byte received
	deadline time.Duration // for one attempt
}

const maxDownload = 64 << 20

func (p publicSet) load(ctx context.Context, _ *spec.Spec, r Request) (*Dataset, error) {
	return p.loadFrom(ctx, site{
		address:  "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/",
		attempts: 3, pause: time.Second, stall: 20 * time.Second, deadline: 10 * time.Minute,
	}, r.Progress)
}

func (p publicSet) loadFrom(ctx context.Context, from site, progress func(done, total int64)) (*Dataset, error) {
	name := path.Base(p.path)
	if folder := os.Getenv("GOSSIPLAB_DATA"); folder != "" && isFile(filepath.Join(folder, name)) {
		d, err := p.read(ctx, filepath.Join(folder, name))
		if usage.Is(err) {
			err = usage.Errorf("%w; replace or remove this copy in $GOSSIPLAB_DATA, or give its path to --data", err)
		}
		return d, err
	}

	var notes []string
	folder, noCache := os.UserCacheDir()
	cached, place := filepath.Join(folder, "gossiplab", name), "./"+name
	if noCache == nil {
		place = cached
		if isFile(cached) {
			d, err := p.read(ctx, cached)
			if !usage.Is(err) {
				return d, err
			}
			notes = append(notes, fmt.Sprintf("the cached copy of %s was damaged, and was downloaded again", name))
		}
	}

	d, raw, err := p.download(ctx, from, progress)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		// Not wrapped: a bad download is no fault of the user's.
		return nil, fmt.Errorf("cannot download %s (%v): get %s some other way and save it as %s, or give its path to --data", name, err, from.address+p.path, place)
	}
	if err = noCache; err == nil {
		err = os.MkdirAll(filepath.Dir(cached), 0o777)
	}
	if err == nil {
		err = record.WriteBytes(cached, raw)
	}
	if err != nil {
		notes = append(notes, fmt.Sprintf("%s could not be cached, and will be downloaded again next time: %v", name, err))
	}
	d.Notes = append(d.Notes, notes...)
	return d, nil
}

func (p publicSet) read(ctx context.Context, path string) (*Dataset, error) {
	f, err := text.Read(ctx, path, maxDownload)
	if err != nil {
		return nil, err
	}
	return p.check(ctx, f)
}

func (p publicSet) check(ctx context.Context, f *text.File) (*Dataset, error) {
	d, err := readLIBSVM(ctx, f)
	switch {
	case err != nil:
		return nil, err
	case d.Rows() != p.rows || d.Features != p.features:
		return nil, f.Errorf(0, "it has %d rows and %d features, where %s has %d and %d", d.Rows(), d.Features, path.Base(p.path), p.rows, p.features)
	case d.fingerprint() != p.fingerprint:
		return nil, f.Errorf(0, "it has the shape of %s, but other values", path.Base(p.path))
	}
	return d, nil
}

// fingerprint is a sum of row hashes. Values enter in single precision, which holds every
// digit that the public sets were measured to and none that printing them adds.
func (d *Dataset) fingerprint() (sum uint64) {
	mix := func(hash uint64, index int32, value float64) uint64 {
		hash = (hash ^ (uint64(index)<<32 | uint64(math.Float32bits(float32(value))))) * 0x9e3779b97f4a7c15
		return hash ^ hash>>29
	}
	for r, label := range d.Label {
		hash := mix(0, -1, label)
		for k := d.Start[r]; k < d.Start[r+1]; k++ {
			hash = mix(hash, d.Index[k], d.Value[k])
		}
		sum += hash
	}
	return sum
}

// A refusal is an answer that asking again would not change.
type refusal struct{ error }

func (p publicSet) download(ctx context.Context, from site, progress func(done, total int64)) (*Dataset, []byte, error) {
	for attempt := 1; ; attempt++ {
		var f *text.File
		var d *Dataset
		raw, err := from.get(ctx, p.path, progress)
		if err == nil {
			f, err = text.Decode(ctx, "the server's answer", raw, maxDownload)
		}
		if err == nil {
			d, err = p.check(ctx, f)
		}
		if err == nil || attempt == from.attempts || errors.As(err, new(refusal)) {
			return d, raw, err
		}
		select {
		case <-ctx.Done():
			return nil, nil, ctx.Err()
		case <-time.After(from.pause << (attempt - 1)):
		}
	}
}

func (s site) get(ctx context.Context, path string, progress func(done, total int64)) ([]byte, error) {
	ctx, expire := context.WithTimeoutCause(ctx, s.deadline, fmt.Errorf("it took more than %v", s.deadline))
	defer expire()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(s.stall, func() { cancel(fmt.Errorf("nothing arrived for %v", s.stall)) })
	defer watchdog.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.address+path, nil)
	if err != nil {
		return nil, err
	}
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, transferError(ctx, err)
	}
	defer response.Body.Close()
	if code := response.StatusCode; code != http.StatusOK {
		err := fmt.Errorf("the server answered %d %s", code, http.StatusText(code))
		if code < 500 && code != http.StatusRequestTimeout && code != http.StatusTooManyRequests {
			err = refusal{err}
		}
		return nil, err
	}
	var body bytes.Buffer
	for chunk := make([]byte, 64<<10); err != io.EOF; {
		var n int
		if n, err = response.Body.Read(chunk); err != nil && err != io.EOF {
			return nil, transferError(ctx, err)
		}
		watchdog.Reset(s.stall)
		body.Write(chunk[:n])
		if max(int64(body.Len()), response.ContentLength) > maxDownload {
			return nil, refusal{fmt.Errorf("the answer is larger than the limit of %s", text.Size(maxDownload))}
		}
		if progress != nil {
			progress(int64(body.Len()), response.ContentLength)
		}
	}
	return body.Bytes(), nil
}

func transferError(ctx context.Context, err error) error {
	var request *url.Error
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the transfer was cut short")
	case errors.As(err, &request):
		return request.Err
	}
	return err
}
