// The JSON of the messages in proto/boresight/v1, as far as the dashboard reads them. Times are
// RFC 3339, and enums are their values' names.

type Vector3 = { x: number; y: number; z: number };
type Quaternion = Vector3 & { w: number };
type Pose = { translation_m: Vector3; rotation: Quaternion };
type AlignedBox = { min: Vector3; max: Vector3 };
type Pixel = { u: number; v: number };
type Tolerance = { translation_m: number; rotation_deg: number };
type Token = { name: string; role: string; vehicle: string; stations: string[] };

interface Hint {
  target: string;
  crop_m?: AlignedBox;
  corners_px: Pixel[];
}

interface Target {
  name: string;
  box?: { size_m: number[] };
  body_board?: object;
  board?: { vertices_m: object[]; size_m: number[] };
}

interface Sensor {
  name: string;
  kind: string;
}

interface Input {
  sha256: string;
  type: string;
  name: string;
}

interface JobSpec {
  reference: string;
  tolerance?: Tolerance;
  sensors: Sensor[];
  targets: Target[];
  shots: { captures: { sensor: string; inputs: Input[]; hints: Hint[] }[] }[];
  exclude: number[];
  station: string;
  survey: boolean;
  layout?: { number: number; outdated_targets: string[] };
}

interface Job {
  job_id: string;
  vehicle: string;
  state: string;
  create_time: string;
  last_event: { stage: string; fraction: number; message: string };
  verdict: string;
  version?: number;
  error?: { reason: string; message: string };
  spec?: JobSpec;
  result?: Calibration;
  submitter: string;
  rerun_of: string;
  check_only: boolean;
  station: string;
  standing?: Standing;
  survey: boolean;
  layout: number;
  check: string;
  queue_place: number;
  later_runs: string[];
  captures_removed: boolean;
  pictures_pending: boolean;
  later_artifacts: Artifact[];
}

interface Standing {
  version: number;
  state: string;
  active: boolean;
  summary: string;
}

interface Located {
  translation_95_m: number;
  rotation_95_deg: number;
  carried_from?: { version: number };
}

interface LidarModel {
  origin_m?: Vector3;
  origin_source: string;
  beam_divergence_deg: number;
  beam_aperture_m: number;
  dark_range_walk_m?: number;
  rings: { elevation_deg: number; range_offset_m: number }[];
}

interface Intrinsics {
  model: string;
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  distortion: number[];
}

interface SensorCalibration extends Located {
  intrinsics?: Intrinsics;
  lens_report?: { valid_share: number; limit_px: number };
  reference_from_sensor: Pose;
  covariance: number[];
  residual_px?: number;
  residual_m?: number;
  range_offset_m?: number;
  intrinsics_estimated: boolean;
  imported: boolean;
  lidar_model?: LidarModel;
  tolerance?: Tolerance;
  scene?: { shots: number; structures: number; translation_share: number; rotation_share: number };
}

interface PoseOffset {
  distance_m: number;
  angle_deg: number;
  translation_95_m: number;
  rotation_95_deg: number;
}

interface CheckedSensor {
  sensor: string;
  own: PoseOffset;
  pooled: PoseOffset;
  pooled_job_ids: string[];
}

interface Check {
  job_id: string;
  create_time: string;
  version: number;
  outcome: string;
  sensors: CheckedSensor[];
}

interface Finding {
  reason: string;
  message: string;
  sensor: string;
  target: string;
  shot: number;
  blocking: boolean;
}

interface Advice {
  message: string;
}

interface CloudView {
  origin_m: Vector3;
  right_m: Vector3;
  down_m: Vector3;
  bounds_m: AlignedBox;
}

interface Artifact {
  name: string;
  media_type: string;
  caption: string;
  sensor: string;
  shot: number;
  size_bytes: string;
  kind: string;
  cloud_view?: CloudView;
}

interface Detection {
  shot: number;
  sensor: string;
  target: string;
  measurements: number;
  distance_m: number;
  residual_px?: number;
  residual_m?: number;
  rejected: boolean;
}

interface SensorShift {
  sensor: string;
  movement: string;
  translation_m: Vector3;
  distance_m: number;
  angle_deg: number;
  sigmas: number;
  intrinsics_changed: boolean;
  lens_difference?: { rms_px: number; max_px: number };
}

interface Comparison {
  from_version: number;
  anchor: string;
  shifts: SensorShift[];
  added: string[];
  removed: string[];
}

interface TargetPlace {
  target: string;
  station_from_target: Pose;
  size_m: number[];
  translation_95_m: number;
  rotation_95_deg: number;
  size_95_m: number[];
}

interface Layout {
  station: string;
  number: number;
  places: TargetPlace[];
}

interface Calibration {
  vehicle: string;
  job_id: string;
  version?: number;
  verdict: string;
  reference: string;
  sensors: Record<string, SensorCalibration>;
  findings: Finding[];
  artifacts: Artifact[];
  provenance: {
    spec?: JobSpec;
    previous_version: number;
    program_version: string;
    create_time: string;
    submitter: string;
    submit_time?: string;
    import_source: string;
  };
  body?: Located & {
    centre_x_m: number;
    length_m: number;
    width_m: number;
    reference_from_body: Pose;
  };
  comparison?: Comparison;
  check: string;
  detections: Detection[];
  pixel_errors: { camera: string; range_sensor: string; distance_m: number; rms_px: number }[];
  advice: Advice[];
  assumptions: { name: string; message: string; sensor: string; target: string }[];
  checked_sensors: CheckedSensor[];
  stops: { shot: number; station_from_reference: Pose }[];
  layout?: Layout;
}

interface Vehicle {
  name: string;
  active_version: number;
  latest_version: number;
  active_verdict: string;
  latest_verdict: string;
  calibrate_time?: string;
  moved_sensors: string[];
  attention: string;
  last_job_id: string;
  standing?: Standing;
  latest_standing?: Standing;
  archived: boolean;
  archive_note: string;
}

interface Activation {
  version: number;
  previous_version: number;
  dismissed_version: number;
  kind: string;
  actor: string;
  reason: string;
  create_time: string;
}

type Paged = { next_page_token: string };
type JobList = Paged & { jobs: Job[]; queue_length: number };
type VehicleList = Paged & { vehicles: Vehicle[]; total_size: number; attention_size: number };
type VersionList = Paged & {
  calibrations: Calibration[];
  standings: Standing[];
  rollback_version: number;
};
type ActivationList = Paged & { activations: Activation[] };
type Export = { files: { name: string; media_type: string; text: string }[]; notes: string[] };
