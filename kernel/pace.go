package kernel

import "time"

const (
	maxUpdates = 200                   // sent one by one in a second
	frameTime  = 50 * time.Millisecond // between those after that
)

// A pace thins out a flood of display updates. Jupyter's server drops messages
// past a thousand a second, which would leave a display at some early state.
type pace struct {
	second  time.Time         // when the current one began
	updates int               // in that second
	held    map[string]object // the newest unsent update, by the display's ID
}

// update replaces a display, now or soon. The caller holds o.mu.
func (o *outputs) update(id string, data object) {
	p := &o.pace
	if time.Since(p.second) > time.Second {
		p.second, p.updates = time.Now(), 0
	}
	if p.updates++; p.updates <= maxUpdates {
		delete(p.held, id)
		o.display(id, data, true)
		return
	}
	if p.held == nil {
		p.held = map[string]object{}
		time.AfterFunc(frameTime, func() {
			o.mu.Lock()
			defer o.mu.Unlock()
			o.catchUp()
		})
	}
	p.held[id] = data
}

// catchUp sends the updates that were held back. The caller holds o.mu.
func (o *outputs) catchUp() {
	for id, data := range o.pace.held {
		o.display(id, data, true)
	}
	o.pace.held = nil
}
