package main

import (
	"io"
	"os"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/mixbridge/mixbridge"
)

// A progressBar shows the step under way, and the time that it has left.
type progressBar struct {
	bars *mpb.Progress
	bar  *mpb.Bar
	last mixbridge.Progress
}

// showProgress returns a function that takes progress, which is nil unless w
// is a terminal, and one that clears the bar away.
func showProgress(w io.Writer) (update func(mixbridge.Progress), stop func()) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	p := &progressBar{bars: mpb.New(mpb.WithOutput(w), mpb.WithWidth(50))}
	return p.update, func() {
		p.drop()
		p.bars.Wait()
	}
}

func (p *progressBar) update(now mixbridge.Progress) {
	if p.bar == nil || now.Step != p.last.Step || now.Done < p.last.Done {
		p.drop()
		p.bar = p.bars.AddBar(now.Total, mpb.BarRemoveOnComplete(),
			mpb.PrependDecorators(decor.Name(now.Step+" "), decor.Percentage(decor.WC{W: 5})),
			mpb.AppendDecorators(decor.AverageETA(decor.ET_STYLE_GO), decor.Name(" left")))
	}
	p.last = now
	p.bar.SetCurrent(now.Done)
}

func (p *progressBar) drop() {
	if p.bar != nil {
		p.bar.Abort(true)
	}
}
