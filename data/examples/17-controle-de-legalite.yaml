# ISAF (2006 draft of ISDF), gathered from the element examples in chapters 5 to 7.
# Credit: International Council on Archives (ICA); supplied by the Direction des Archives de France.
# Narrative text is a model-written summary.
functions:
  - identifier: FR/DAF/0000000001
    type: Fonction
    authorised_name: Contrôle de légalité
    dates: "1982-..."
    description: >-
      Une décision locale ne prend effet qu'une fois publiée ou notifiée, et envoyée à la
      préfecture. Le préfet l'examine, de lui-même ou sur plainte d'un administré ; il peut réclamer
      des pièces, faire des remarques, puis demander au juge administratif de l'annuler, au besoin
      en urgence.
    history: >-
      Avec la décentralisation (loi du 2 mars 1982), l'État cesse d'approuver d'avance les décisions
      locales : préfets et juges ne les vérifient plus qu'après coup.
    legislation:
      - Constitution du 4 octobre 1958, art. 72, dernier alinéa
      - >-
        Loi n° 82-213 du 2 mars 1982 modifiée, relative aux droits et libertés des communes, des
        départements et des régions
      - Code des juridictions financières (contrôle budgétaire)
      - Code général des collectivités territoriales, art. L. 2131-6
      - Décret n° 93-1080 du 9 septembre 1993 (pièces à joindre aux contrats)
      - Loi du 13 août 2004 relative aux libertés et responsabilités locales
    domain: >-
      Droit français : vérification de la conformité à la loi des décisions des communes,
      départements et régions.
    general_context: >-
      Les décisions locales se multiplient et les préfectures ne peuvent toutes les examiner, d'où
      un pôle d'appui ouvert à Lyon en 2002 et un audit interministériel en 2003. Ailleurs en
      Europe, on vérifie surtout la légalité, et après coup ; Anglais et Gallois jugent plutôt de
      l'opportunité.
    institution:
      - FR/DAF
      - Direction des Archives de France
    rules:
      - >-
        ISAF – Norme internationale pour les fonctions archivistiques, version provisoire, 1re éd.,
        Conseil international des Archives, novembre 2006
      - Thesaurus W, mise à jour de 2000 (liste d'autorités « actions »)
    status: Notice validée
    level_of_detail: Notice complète
    language: fre
    sources:
      - >-
        La Documentation française,
        http://www.ladocumentationfrancaise.fr/dossiers/collectivites-locales/index.shtml
      - Sénat, http://www.senat.fr
      - >-
        Code général des collectivités territoriales (CGCT),
        http://www.legifrance.gouv.fr/WAspad/ListeCodes
    maintenance_notes: >-
      Rédaction : Direction des Archives de France et Mission des Archives nationales auprès du
      ministère de la Culture et de la Communication.
    relationships:
      # The standard says "Relation hiérarchique"; its note gives the direction. ISAF gives no
      # target type.
      - relation: part of
        target_name: Contrôle administratif des collectivités locales et des organismes publics
        description: >-
          L'autre volet de cette fonction porte sur les budgets.
        dates: "1982-..."
      - relation: performed by
        target_name: Préfectures
        target_type: Corporate body
        description: >-
          En assurent une partie, la phase administrative.
        dates: "1982-..."
      - relation: performed by
        target_name: Pôle interrégional d'appui au contrôle de légalité
        target_type: Corporate body
        description: >-
          En assure une partie, en conseillant les préfectures.
        dates: "2002-..."
      - relation: documented by
        target_identifier: FRAD063_000000018
        target_name: Préfecture du Puy-de-Dôme, contrôle de légalité
        description: >-
          Série organique née du travail confié au préfet en mars et juillet 1982.
        dates: "1982-2004"
