package report_test

import (
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/mixbridge/mixbridge/internal/testenv"
)

var pictures = flag.String("pictures", "", "save pictures of the pages in this `folder`")

// A browser shows pages in headless Chromium.
type browser struct {
	t   *testing.T
	ctx context.Context

	mu       sync.Mutex
	address  string
	troubles []string
}

// openBrowser fails the test if a page ever asks for anything, logs a message,
// throws, or opens a dialogue.
func openBrowser(t *testing.T) *browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("hide-scrollbars", true), chromedp.StartTimeout(time.Minute))

	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := &browser{t: t, ctx: ctx}
	b.check(chromedp.Listen(ctx, func(event any) {
		b.mu.Lock()
		defer b.mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL != b.address && e.Request.URL != "data:," {
				b.troubles = append(b.troubles, "a request for "+e.Request.URL)
			}
		case *log.EventEntryAdded:
			b.troubles = append(b.troubles, e.Entry.Text)
		case *runtime.EventExceptionThrown:
			b.troubles = append(b.troubles, fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled, *page.EventJavascriptDialogOpening:
			b.troubles = append(b.troubles, fmt.Sprintf("%+v", e))
		}
	}))
	t.Cleanup(func() {
		for _, trouble := range b.takeTroubles() {
			t.Error(trouble)
		}
	})
	return b
}

// load shows a page from a file.
func (b *browser) load(html []byte) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	b.check(os.WriteFile(path, html, 0o666))
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
	b.mu.Lock()
	b.address = address
	b.mu.Unlock()
	b.do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address))
}

func (b *browser) takeTroubles() (troubles []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	troubles, b.troubles = b.troubles, nil
	return troubles
}

func (b *browser) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	b.check(chromedp.Do(b.ctx, steps...))
}

func evaluate[T bool | int | string](b *browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	b.check(err)
	return value
}

// save keeps the page as it looks wide, narrow and in print, if -pictures asks.
func (b *browser) save(name string) {
	b.t.Helper()
	if *pictures == "" {
		return
	}
	keep := func(ending string, action chromedp.Action[[]byte]) {
		data, err := chromedp.Run(b.ctx, action)
		b.check(err)
		b.check(os.WriteFile(filepath.Join(*pictures, name+ending), data, 0o666))
	}
	b.do(chromedp.EmulateViewport(390, 800))
	keep("-narrow.png", chromedp.FullScreenshot(100))
	b.do(chromedp.EmulateViewport(1200, 900))
	keep("-wide.png", chromedp.FullScreenshot(100))
	keep(".pdf", chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
}
