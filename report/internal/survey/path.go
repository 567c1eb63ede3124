package survey

// A Link says how an object came to a point from the one before.
type Link uint8

// The links. Where points are left out, the highest of their links stands.
const (
	Travel Link = iota
	Jump
	Silence
)

// A jump covers at least jumpSize along an axis of the room, within a
// hundredth of a second. That includes the short glides of Dolby's tools.
const (
	jumpSize       = 0.1
	jumpsPerSecond = 100
)

// LeastPoints is the smallest budget for a path. One stretch may need ten.
const LeastPoints = 24

// A Point is a place at which an object sounded.
type Point struct {
	At    int64
	Place Place
	Link  Link
	leap  float32 // the size of the jump that ends here, or 0
}

// A Path is where an object goes while it sounds.
//
// One with too many points is cut into stretches of time, and each keeps its
// first and last point, its extremes along each axis and both ends of its
// largest jump. Nothing is averaged. What two stretches keep includes all that
// their union would, so the stretches can double as the path grows.
type Path struct {
	Points []Point
	// Stretch is their length in samples; 0 says that no point was left out.
	Stretch int64

	most  int
	quick int64 // the samples that a jump may take
}

func (p *Path) add(at int64, place Place, afterSilence bool) {
	point, n := Point{At: at, Place: place}, len(p.Points)
	if afterSilence || n == 0 {
		point.Link = Silence
	} else if last := &p.Points[n-1]; last.Place == place {
		if last.At == at {
			return
		}
		if last.Link == Travel && p.Points[n-2].Place == place {
			last.At = at
			return
		}
	} else if leap := apart(last.Place, place); leap >= jumpSize && at-last.At <= p.quick {
		point.Link, point.leap = Jump, leap
	}
	if p.Points = append(p.Points, point); len(p.Points) >= p.most+p.most/2 {
		p.thin()
	}
}

func apart(a, b Place) (distance float32) {
	for axis := range a {
		distance = max(distance, a[axis]-b[axis], b[axis]-a[axis])
	}
	return distance
}

// thin brings the path within its budget.
func (p *Path) thin() {
	const shortest = 16
	if len(p.Points) <= p.most {
		return
	}
	p.Stretch = max(p.Stretch, shortest)
	for p.sift(); len(p.Points) > p.most; p.sift() {
		p.Stretch *= 2
	}
}

// sift keeps, in place, the points that each stretch needs.
func (p *Path) sift() {
	kept, link := p.Points[:0], Travel
	for rest := p.Points; len(rest) > 0; {
		n, end := 1, (rest[0].At/p.Stretch+1)*p.Stretch
		for n < len(rest) && rest[n].At < end {
			n++
		}
		wanted := landmarks(rest[:n])
		for i, point := range rest[:n] {
			link = max(link, point.Link)
			for _, w := range wanted {
				if w == i {
					point.Link, link = link, Travel
					kept = append(kept, point)
					break
				}
			}
		}
		rest = rest[n:]
	}
	p.Points = kept
}

// landmarks returns the indices of the points to keep. A jump to the first
// point starts from the last of the stretch before, which is kept there.
func landmarks(points []Point) [10]int {
	var low, high [3]int
	jump := 0
	for i := range points {
		for axis, v := range points[i].Place {
			if v < points[low[axis]].Place[axis] {
				low[axis] = i
			}
			if v > points[high[axis]].Place[axis] {
				high[axis] = i
			}
		}
		if points[i].leap > points[jump].leap {
			jump = i
		}
	}
	return [...]int{0, len(points) - 1, jump - 1, jump, low[0], low[1], low[2], high[0], high[1], high[2]}
}
