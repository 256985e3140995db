vehicle: simulated
tolerance:
  translation_m: 0.03
  rotation_deg: 0.5
sensors:
  lidar:
    kind: lidar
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
targets:
  box:
    kind: box
    size_m: [0.75, 0.55, 0.4]
shots:
  - camera:
      file: shot1-camera.jpg
      targets:
        box:
          corners_px:
            - [516, 272]
            - [565, 365]
            - [354, 390]
            - [421, 317]
            - [333, 285]
            - [383, 213]
            - [503, 423]
    lidar:
      file: shot1-lidar-1.pcd
