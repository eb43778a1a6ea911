package demo

import (
	"image"
	"testing"

	"inkveil/internal/browser"
)

func TestWindowsFitTheScreenAndDoNotOverlap(t *testing.T) {
	area := func(w browser.Window) image.Rectangle {
		return image.Rect(w.Left, w.Top, w.Left+w.Width, w.Top+w.Height)
	}
	for _, screen := range []browser.Window{{Width: 1024, Height: 768}, {Top: 25, Width: 1440, Height: 875}, {Left: 1920, Width: 2560, Height: 1440}} {
		windows := tile(screen)
		for i, w := range windows {
			if w.Width < narrowest || !area(w).In(area(screen)) || area(w).Overlaps(area(windows[(i+1)%3])) {
				t.Errorf("screen %v: window %d of %v is misplaced", screen, i, windows)
			}
		}
	}
}
