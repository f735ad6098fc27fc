#include "road_ahead/grades.hpp"

namespace kilopost {

Grades::Grades(Declarations& declare) : first_grade(declare.geometry.grades.front().grade) {
  const std::vector<GradeSegment>& segments = declare.geometry.grades;
  const bool hilly = segments.size() > 1 || segments.front().slope != 0;
  const bool responds = declare.layout.grade.present != 0;
  in_use = hilly && (responds || declare.layout.power.used() || declare.scenario.output.energy);
  if (!in_use) return;
  segment_from = declare.state({"segment_from", position_unit});
  segment_grade = declare.state({"segment_grade", "m/m"});
  segment_slope = declare.state({"segment_slope", "1/m"});
  if (!responds) return;
  adapted = declare.state({"adapted_grade", "m/m"});
  noticed = declare.state({"noticed_grade", "m/m"});
  fading = declare.state({"fading_grade", "m/m"});
}

void Grades::start(const Moment& now, Origin /*origin*/, Row row) const {
  const Geometry& geometry = now.run.geometry;
  const Ticks wrapped = geometry.wrap(row.position());
  const GradeSegment& segment = geometry.grades[geometry.grade_segment_at(wrapped)];
  enter(segment, segment.from + (row.position() - wrapped), row);
  if (adapted == no_column) return;
  const double grade = segment.grade + segment.slope * now.scale().metres(wrapped - segment.from);
  row.set(adapted, grade);
  row.set(noticed, grade);
}

void Grades::enter(const GradeSegment& segment, Ticks from, Row row) const {
  row[segment_from] = from;
  row.set(segment_grade, segment.grade);
  row.set(segment_slope, segment.slope);
}

}  // namespace kilopost
