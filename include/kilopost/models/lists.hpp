// The models. Adding one here gives it parsing, checks, help, vectors, MPI and checkpoints.
#pragma once

#include "kilopost/models/cellular/kukida.hpp"
#include "kilopost/models/cellular/nasch.hpp"
#include "kilopost/models/cellular/snfs.hpp"
#include "kilopost/models/following/acc.hpp"
#include "kilopost/models/following/cacc.hpp"
#include "kilopost/models/following/fvdm.hpp"
#include "kilopost/models/following/gipps.hpp"
#include "kilopost/models/following/gm.hpp"
#include "kilopost/models/following/idm.hpp"
#include "kilopost/models/following/idm_plus.hpp"
#include "kilopost/models/following/krauss.hpp"
#include "kilopost/models/following/ov.hpp"
#include "kilopost/models/following/replay.hpp"
#include "kilopost/models/following/spacing_speed.hpp"
#include "kilopost/models/grade/goni_ros.hpp"
#include "kilopost/models/grade/recognition.hpp"
#include "kilopost/models/lane_change/lmrs.hpp"
#include "kilopost/models/lane_change/matsuyama.hpp"
#include "kilopost/models/lane_change/mobil.hpp"
#include "kilopost/models/lane_change/motorway.hpp"
#include "kilopost/models/lane_change/nishimura.hpp"
#include "kilopost/models/powertrains.hpp"

namespace kilopost {

using FollowingModels =
    ModelList<Idm, IdmPlus, Gm, Ov, Acc, Cacc, Krauss, Gipps, SpacingSpeed, Replay, Fvdm>;
using GradeModels = ModelList<Recognition, GoniRos>;
using LaneChangeModels = ModelList<Mobil, Lmrs, Nishimura, Matsuyama, Motorway>;
using CellularModels = ModelList<Nasch, Snfs>;
using CellularLaneChangeModels = ModelList<Kukida>;
using Powertrains = ModelList<Petrol, Diesel, Truck, Electric>;

/// Calls `visit(Model{}, index)` for each model of each list.
void for_each_model(auto&& visit) {
  FollowingModels::for_each(visit);
  CellularModels::for_each(visit);
  LaneChangeModels::for_each(visit);
  CellularLaneChangeModels::for_each(visit);
  GradeModels::for_each(visit);
  Powertrains::for_each(visit);
}

}  // namespace kilopost
