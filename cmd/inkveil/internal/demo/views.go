package demo

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/png"

	"inkveil/internal/browser"
)

// Sizes, in pixels.
const (
	viewWidth  = 600
	viewHeight = 480
	gap        = 4
	// narrowest is the least width that Chromium gives a window.
	narrowest = 500
)

func (s *stage) views() []*browser.Tab { return []*browser.Tab{s.editors[0], s.editors[1], s.stored} }

func (s *stage) arrangeWindows() error {
	var screen browser.Window
	err := s.stored.Eval(&screen, "{left: screen.availLeft, top: screen.availTop, width: screen.availWidth, height: screen.availHeight}")
	if err != nil {
		return err
	}
	for i, place := range tile(screen) {
		err = errors.Join(err, s.views()[i].Place(place))
	}
	return err
}

// tile cuts a screen into three columns, or if it is too narrow, into two above a third.
func tile(screen browser.Window) [3]browser.Window {
	first := screen
	if first.Width /= 3; first.Width >= narrowest {
		second, third := first, first
		second.Left += first.Width
		third.Left += 2 * first.Width
		return [...]browser.Window{first, second, third}
	}
	first.Width, first.Height = screen.Width/2, screen.Height*11/20
	second, third := first, screen
	second.Left += first.Width
	third.Top += first.Height
	third.Height -= first.Height
	return [...]browser.Window{first, second, third}
}

// photograph returns one PNG of the views, side by side.
func (s *stage) photograph() ([]byte, error) {
	views := s.views()
	whole := image.NewRGBA(image.Rect(0, 0, len(views)*(viewWidth+gap)-gap, viewHeight))
	draw.Draw(whole, whole.Bounds(), image.NewUniform(color.Gray{Y: 96}), image.Point{}, draw.Src)
	for i, tab := range views {
		size := map[string]any{"width": viewWidth, "height": viewHeight, "deviceScaleFactor": 1, "mobile": false}
		if err := tab.DevTools("Emulation.setDeviceMetricsOverride", size, nil); err != nil {
			return nil, err
		}
		// The editor draws cursors on the frame after a change of size.
		if err := tab.Eval(nil, "new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))"); err != nil {
			return nil, err
		}
		encoded, err := tab.Screenshot()
		if err != nil {
			return nil, err
		}
		view, err := png.Decode(bytes.NewReader(encoded))
		if err != nil {
			return nil, err
		}
		draw.Draw(whole, view.Bounds().Add(image.Pt(i*(viewWidth+gap), 0)), view, image.Point{}, draw.Src)
	}
	var encoded bytes.Buffer
	err := png.Encode(&encoded, whole)
	return encoded.Bytes(), err
}
