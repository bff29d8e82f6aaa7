apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - glowshop.yaml
images:
  # Set newName to where you have pushed the image.
  - name: glowshop
    newName: glowshop
    newTag: 0.3.1
