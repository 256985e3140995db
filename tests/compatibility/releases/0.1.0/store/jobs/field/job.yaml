vehicle: simulated
tolerance:
  translation_m: 0.03
  rotation_deg: 0.5
sensors:
  scanner:
    kind: scanner
  camera:
    kind: camera
    intrinsics:
      model: pinhole
      width: 1024
      height: 640
      fx: 705
      fy: 702
      cx: 516.2
      cy: 316.7
      distortion: [-0.21, 0.07, 0.0004, -0.0007, 0]
    nominal:
      xyz_m: [-0.0459106, -0.0326596, 0.265458]
      rpy_deg: [-69.7077, -2.61888, -88.6181]
targets:
  field:
    kind: control_field
    points: survey.txt
shots:
  - camera:
      targets:
        field:
          points_px: shot1-camera.txt
    scanner:
      file: shot1-scanner-1.pcd
