vehicle: simulated
tolerance:
  translation_m: 0.0001
  rotation_deg: 0.5
sensors:
  lidar:
    kind: lidar
  camera:
    kind: camera
    intrinsics:
      model: pinhole
      width: 640
      height: 400
      fx: 441
      fy: 440
      cx: 322.6
      cy: 197.9
      distortion: [-0.15, 0.04, 0, 0, 0]
targets:
  pairs:
    kind: point_pairs
    pairs: pairs.txt
    between:
      - lidar
      - camera
